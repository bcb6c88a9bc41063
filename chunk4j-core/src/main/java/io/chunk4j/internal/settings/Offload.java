package io.chunk4j.internal.settings;

import io.chunk4j.internal.format.ObjectRef;
import java.time.Duration;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Where a destination's large payloads go.
 *
 * @param threshold the most bytes that a payload may take in a message before it becomes an object
 * @param amazonFormat whether they are written as Amazon's extended clients write them, where the transport has those
 */
public record Offload(String bucket, String prefix, long threshold, boolean amazonFormat) {
    public static final String DEFAULT_PREFIX = "chunk4j/";
    /** Near this size, one message and one object cost the same on AWS. */
    public static final long DEFAULT_THRESHOLD = 512 << 10;

    /** Twice SQS's default visibility timeout, so that a second copy of a message can fail once. */
    public static final Duration DEFAULT_DELETE_AFTER = Duration.ofMinutes(1);

    public static final String PREFIX_RULE =
            "up to 200 letters, digits and the characters - _ . / =, with no path segment . or ..";
    private static final Pattern PREFIX = Pattern.compile("(?!/)" + ObjectRef.KEY_CHARACTERS + "{0,200}");

    public static boolean isBucket(String name) {
        return ObjectRef.BUCKET.matcher(name).matches();
    }

    public static boolean isPrefix(String prefix) {
        return PREFIX.matcher(prefix).matches() && !ObjectRef.hasDotSegment(prefix + "x");
    }

    public ObjectRef objectFor(UUID payloadId, boolean deletable) {
        return new ObjectRef(bucket, prefix + payloadId, deletable);
    }
}
