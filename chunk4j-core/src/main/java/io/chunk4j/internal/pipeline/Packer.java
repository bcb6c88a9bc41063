package io.chunk4j.internal.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.bucket.BucketDownException;
import io.chunk4j.internal.bucket.Buckets;
import io.chunk4j.internal.budget.Budget;
import io.chunk4j.internal.budget.ByteRate;
import io.chunk4j.internal.crypto.Keyring;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.Room;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The way out, for every transport: checks a payload's size, and has it compressed, encrypted, and chopped or uploaded. A transport only says how much
 * room its messages have, and moves the envelopes. It runs on the sending thread, and only its budget has a lock.
 */
public final class Packer {

    private static final String SIZE_SETTING = "chunk4j.max-payload-size";

    private final Reporter reporter;
    private final ByteRate rate;
    private final Buckets buckets;
    private final Supplier<Keyring> keys;
    private final Path spillDirectory;
    private final Budget disk;

    public Packer(Reporter reporter, ByteRate rate, Buckets buckets, Supplier<Keyring> keys, Limits limits) {
        this.reporter = reporter;
        this.rate = rate;
        this.buckets = buckets;
        this.keys = keys;
        this.spillDirectory = limits.spillDirectory();
        this.disk = new Budget(limits.maxDisk());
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
     * Packs a payload.
     *
     * @throws PayloadTooLargeException if it may not be sent
     * @throws ChunkException if its object could not be uploaded
     */
    public Outgoing pack(Route route, byte[] payload, Room room) {
        checkSize(route.to(), route.policy(), payload.length);
        return packed(route, room, packing -> packing.of(payload));
    }

    /** Packs a stream, which it reads once and leaves open. It also throws {@link ChunkException} if the stream does. */
    public Outgoing pack(Route route, InputStream source, Room room) {
        if (route.policy().writesAmazonPointers() && room.text()) {
            throw new ChunkException("A stream cannot be sent to " + route.to()
                    + ", whose format is extended-client: Amazon's clients carry only text");
        }
        MeasuredInput measured = new MeasuredInput(source, size -> checkSize(route.to(), route.policy(), size));
        return packed(
                route,
                room,
                packing -> packing.of(measured, () -> new OutgoingSpool(spillDirectory, disk, route.to())));
    }

    /** Packs a stream again from its chunks, for a smaller room. It gets a new id, since receivers may have dropped the old. */
    public Outgoing repack(Route route, Outgoing earlier, Room room) {
        try (InputStream source =
                Decoding.open(earlier.manifest(), new ChunkInput(earlier.manifest(), earlier::chunk), keys.get())) {
            return pack(route, source, room);
        } catch (IOException e) {
            throw unreadable(route, e);
        }
    }

    private interface Step {
        Outgoing run(Packing packing) throws IOException;
    }

    private Outgoing packed(Route route, Room room, Step step) {
        try {
            return step.run(new Packing(route, room, buckets, activeKey(route.policy())));
        } catch (IOException e) {
            throw unreadable(route, e);
        } catch (BucketDownException e) {
            reporter.report(new TransportEvent.BucketFailed(route.to()));
            throw e;
        }
    }

    private static ChunkException unreadable(Route route, IOException cause) {
        return new ChunkException(
                "The payload for " + route.to() + " could not be read, so nothing was sent: " + cause, cause);
    }

    /** Deletes the object of a payload whose message is certainly not on the broker. */
    public void abandon(Manifest payload) {
        if (payload.object() != null) {
            buckets.delete(payload.object());
        }
    }

    /** Returns the id by which a FIFO destination is to recognise a repeat of the content with this SHA-256. */
    public String deduplicationId(Policy policy, byte[] sha256) {
        Keyring.Key key = activeKey(policy);
        return HexFormat.of().formatHex(key == null ? sha256 : key.conceal(sha256));
    }

    private Keyring.@Nullable Key activeKey(Policy policy) {
        String id = policy.encryption().activeKey();
        return id == null ? null : requireNonNull(keys.get().find(id), "The active key is checked at start-up");
    }

    /** Sleeps until the send rate allows a chunk of this many bytes. */
    public void pace(long wireBytes) throws InterruptedException {
        rate.pace(wireBytes);
    }

    /** Reports that all of a payload's chunks were sent. */
    public void sent(DestinationId to, Manifest payload, long wireBytes) {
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
