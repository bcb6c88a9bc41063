package io.chunk4j.internal.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.ChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.budget.ByteRate;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.PayloadInfo;
import java.util.List;

/**
 * The way out, for every transport: checks a payload's size, compresses it and chops it. A transport only says how much
 * room its messages have, and moves the envelopes. It has no state of its own, and runs on the sending thread.
 */
public final class Packer {

    private static final String SIZE_SETTING = "chunk4j.max-payload-size";

    private final Reporter reporter;
    private final ByteRate rate;

    public Packer(Reporter reporter, ByteRate rate) {
        this.reporter = reporter;
        this.rate = rate;
    }

    /**
     * Returns the payload for a text.
     *
     * @throws PayloadTooLargeException before it is encoded, if it may not be sent
     */
    public byte[] encode(DestinationId to, Policy policy, String text) {
        // A char is at most three bytes, so most payloads need no counting to be known to be small enough.
        if (3L * text.length() > policy.maxPayloadSize()) {
            checkSize(to, policy, Texts.utf8Length(text));
        }
        return utf8(text);
    }

    /**
     * Returns a payload's chunks, the head first.
     *
     * @param room chops to the size and the form that the transport's messages allow
     * @throws PayloadTooLargeException if it may not be sent
     */
    public List<Envelope> pack(DestinationId to, Policy policy, byte[] payload, EnvelopeChopper room) {
        checkSize(to, policy, payload.length);
        return room.withCompression(policy.compression()).chop(payload);
    }

    /** Sleeps until the send rate allows a chunk of this many bytes. */
    public void pace(long wireBytes) throws InterruptedException {
        rate.pace(wireBytes);
    }

    /** Reports that all of a payload's chunks were sent. */
    public void sent(DestinationId to, PayloadInfo payload, long wireBytes) {
        reporter.report(new TransportEvent.Sent(to, payload, wireBytes));
    }

    /**
     * Encodes text as UTF-8.
     *
     * @throws ChunkException if it has half a surrogate pair, which the JDK would silently turn into '?'
     */
    public static byte[] utf8(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                if (!Character.isSupplementaryCodePoint(text.codePointAt(i))) {
                    throw new ChunkException("The text has an unpaired surrogate at index " + i
                            + ", which UTF-8 cannot carry. Send it as bytes.");
                }
                i++;
            }
        }
        return text.getBytes(UTF_8);
    }

    private static void checkSize(DestinationId to, Policy policy, long size) {
        if (size > policy.maxPayloadSize()) {
            throw new PayloadTooLargeException(
                    "The payload for " + Texts.quote(to.name()), size, policy.maxPayloadSize(), SIZE_SETTING);
        }
    }
}
