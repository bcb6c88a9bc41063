package io.chunk4j.aws.internal;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.wire.Envelope;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import software.amazon.awssdk.protocols.jsoncore.JsonNode;

/** The message that Amazon's extended clients send in place of a payload: a pointer as its body, and the size in an attribute. */
public final class AmazonPointer {

    /** The attribute's names. The Java client for SQS writes the older one by default. */
    public static final List<String> SIZE_ATTRIBUTES = List.of("ExtendedPayloadSize", "SQSLargePayloadSize");

    private static final String TYPE = "software.amazon.payloadoffloading.PayloadS3Pointer";
    private static final Set<String> TYPES = Set.of(TYPE, "com.amazon.sqs.javamessaging.MessageS3Pointer");
    private static final int MAX_LENGTH = 8192;
    private static final int MAX_ATTRIBUTES = 10;

    private AmazonPointer() {}

    /** Returns a chunk's body: a pointer if that is its format, and otherwise its envelope. No name of ours needs an escape. */
    public static String bodyOf(Envelope chunk) {
        ObjectRef object = chunk.manifest().object();
        return object == null || chunk.manifest().version() != Manifest.AMAZON
                ? chunk.toText()
                : "[\"" + TYPE + "\",{\"s3BucketName\":\"" + object.bucket() + "\",\"s3Key\":\"" + object.key()
                        + "\"}]";
    }

    /** Returns a message's attributes with the size. It goes under both names if there is room, since the Python client asks SQS for only the one that it is set to write, and without it takes the pointer for the payload. */
    public static <A> Map<String, A> withSize(Map<String, A> attributes, A size) {
        Map<String, A> all = new HashMap<>(attributes);
        SIZE_ATTRIBUTES.stream().limit(MAX_ATTRIBUTES - attributes.size()).forEach(name -> all.put(name, size));
        return all;
    }

    /** Tells whether a body begins as a pointer does. */
    public static boolean looksLikeOne(String body) {
        return body.length() <= MAX_LENGTH
                && body.startsWith("[")
                && TYPES.stream().anyMatch(body::contains);
    }

    /**
     * Describes the payload of a body that {@link #looksLikeOne}.
     *
     * @throws CorruptChunkException if it is no pointer after all
     */
    public static Manifest read(UUID id, String body, String size, boolean deletable) {
        try {
            List<JsonNode> pair = JsonNode.parser().parse(body).asArray();
            Map<String, JsonNode> fields = pair.get(1).asObject();
            if (TYPES.contains(pair.get(0).asString())
                    && fields.containsKey("s3BucketName")
                    && fields.containsKey("s3Key")) {
                return Manifest.ofAmazon(
                        id,
                        Long.parseLong(size),
                        new ObjectRef(
                                fields.get("s3BucketName").asString(),
                                fields.get("s3Key").asString(),
                                deletable));
            }
        } catch (UncheckedIOException
                | UnsupportedOperationException
                | IndexOutOfBoundsException
                | NumberFormatException e) {
            throw new CorruptChunkException("The extended client's pointer, or its size attribute, is damaged", e);
        }
        throw new CorruptChunkException("The extended client's pointer names no bucket and key");
    }

    /** Throws {@link ChunkException} unless a message's attributes leave room for the size. */
    public static void requireRoom(Set<String> attributes, DestinationId to) {
        if (attributes.size() >= MAX_ATTRIBUTES || !Collections.disjoint(attributes, SIZE_ATTRIBUTES)) {
            throw new ChunkException("A large message for " + to
                    + ", whose format is extended-client, may have 9 attributes, and none named " + SIZE_ATTRIBUTES
                    + ". It has " + attributes.size() + ".");
        }
    }
}
