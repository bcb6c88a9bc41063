package io.chunk4j.internal.format;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.Texts;
import java.util.regex.Pattern;

/**
 * Names an object in a bucket. It may come from a message, and so from anybody who can send one.
 *
 * @param deletable whether its message has one consumer, who may delete the object once the message is deleted
 */
public record ObjectRef(String bucket, String key, boolean deletable) {
    public static final Pattern BUCKET = Pattern.compile("\\w[\\w.-]{1,254}");
    /** The characters that chunk4j's own keys may have. None needs an escape in an envelope or a URL. */
    public static final String KEY_CHARACTERS = "[\\w./=-]";
    /** A server that is not S3 itself may resolve these, and so leave the prefix or the bucket. */
    private static final Pattern DOT_SEGMENT = Pattern.compile("(^|[/\\\\])\\.\\.?([/\\\\]|$)");

    private static final int MAX_KEY_LENGTH = 1024;

    /** Throws {@link CorruptChunkException} if it is no safe name. */
    public ObjectRef {
        if (!BUCKET.matcher(bucket).matches() || key.isEmpty() || key.length() > MAX_KEY_LENGTH || hasDotSegment(key)) {
            // A damaged length can make payload bytes look like a name, so the error does not show it.
            throw new CorruptChunkException(
                    "The message names no object that may be read: its bucket is not a valid name, or its key is empty, too long or has a segment . or ..");
        }
    }

    public static boolean hasDotSegment(String key) {
        return DOT_SEGMENT.matcher(key).find();
    }

    /** Reads the form that {@link #path} writes. */
    public static ObjectRef parse(String path, boolean deletable) {
        int slash = path.indexOf('/');
        return new ObjectRef(path.substring(0, Math.max(0, slash)), path.substring(slash + 1), deletable);
    }

    public String path() {
        return bucket + "/" + key;
    }

    @Override
    public String toString() {
        return "object " + Texts.quote(path());
    }
}
