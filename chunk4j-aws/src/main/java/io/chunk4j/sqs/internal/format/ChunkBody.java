package io.chunk4j.sqs.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.wire.Envelope;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.protocols.jsoncore.JsonNode;

/**
 * A message body that holds a chunk, either bare or as the {@code Message} of an SNS notification.
 *
 * @param beforeMessage the notification's JSON up to its message; empty for a bare chunk
 * @param afterMessage the notification's JSON after its message; empty for a bare chunk
 */
public record ChunkBody(Envelope envelope, String beforeMessage, String afterMessage) {

    /** SNS writes Message after a few short fields. */
    private static final int SNS_PREAMBLE = 2048;

    private static final Pattern SNS_TYPE = Pattern.compile("\\{\\s*\"Type\"\\s*:\\s*\"Notification\"");
    private static final Pattern SNS_MESSAGE = Pattern.compile(",\\s*\"Message\"\\s*:\\s*\"");

    public static boolean isChunk(String body) {
        return Envelope.isEnvelope(body) || snsMessageStart(body) >= 0;
    }

    /**
     * Reads a body for which {@link #isChunk} holds.
     *
     * @throws CorruptChunkException if it is damaged
     */
    public static ChunkBody read(String body) {
        int start = snsMessageStart(body);
        if (start < 0) {
            return new ChunkBody(Envelope.fromText(body), "", "");
        }
        int end = start;
        while (end < body.length() && body.charAt(end) != '"') {
            end += body.charAt(end) == '\\' ? 2 : 1;
        }
        String chunk;
        try {
            chunk = JsonNode.parser().parse(body.substring(start - 1, end + 1)).asString();
        } catch (RuntimeException e) {
            throw new CorruptChunkException("The SNS notification around a chunk is cut or is not valid JSON");
        }
        return new ChunkBody(Envelope.fromText(chunk), body.substring(0, start), body.substring(end));
    }

    /** Returns the body that the receiver would have got had the payload fitted in one message. */
    public String wholeBody(byte[] payload) {
        String text = new String(payload, UTF_8);
        // The JDK replaces malformed bytes silently. The character is legal too, so its presence alone proves nothing.
        if (text.indexOf(0xFFFD) >= 0 && !Arrays.equals(text.getBytes(UTF_8), payload)) {
            throw new CorruptChunkException(
                    "Payload " + envelope.payload().id() + " is not UTF-8, which an SQS body must be");
        }
        if (beforeMessage.isEmpty()) {
            return text;
        }
        StringBuilder json = new StringBuilder(beforeMessage);
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ') {
                json.append("\\u00").append(HexFormat.of().toHexDigits((byte) c));
            } else {
                json.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        return json.append(afterMessage).toString();
    }

    public long heapSize() {
        return (long) envelope.dataSize() + beforeMessage.length() + afterMessage.length();
    }

    /** Returns where a chunk begins inside an SNS notification, or -1. */
    private static int snsMessageStart(String body) {
        if (!body.startsWith("{") || !SNS_TYPE.matcher(body).lookingAt()) {
            return -1;
        }
        Matcher message = SNS_MESSAGE.matcher(body).region(0, Math.min(body.length(), SNS_PREAMBLE));
        boolean found = message.find()
                && Envelope.isEnvelope(body.substring(message.end(), Math.min(body.length(), message.end() + 64)));
        return found ? message.end() : -1;
    }
}
