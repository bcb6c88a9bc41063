package io.chunk4j.sqs.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.store.PayloadKey;
import java.util.Base64;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The receipt handle of a stitched message. It carries the payload's key and its object, so that a delete finishes the payload
 * however late it comes and on whichever instance.
 *
 * @param object the object to delete after the message, if there is one that nobody else needs
 * @param handle the head's own receipt handle
 */
public record HeadHandle(
        PayloadKey key, boolean hasParts, @Nullable ObjectRef object, String handle) {
    private static final String PREFIX = "chunk4j:";
    private static final Pattern FORM =
            Pattern.compile(PREFIX + "([0-9a-f-]{36}):([01]):([\\w-]*)(?:\\.([\\w-]+))?:(.*)", Pattern.DOTALL);

    public static HeadHandle of(PayloadKey key, Manifest payload, String handle) {
        ObjectRef object = payload.object();
        return new HeadHandle(key, payload.count() > 1, object != null && object.deletable() ? object : null, handle);
    }

    /** Returns null for the handle of a message that was not stitched. */
    public static @Nullable HeadHandle parse(@Nullable String text) {
        if (text == null || !text.startsWith(PREFIX)) {
            return null;
        }
        Matcher form = FORM.matcher(text);
        try {
            return form.matches()
                    ? new HeadHandle(
                            new PayloadKey(decode(form.group(3)), UUID.fromString(form.group(1))),
                            form.group(2).equals("1"),
                            form.group(4) == null ? null : ObjectRef.parse(decode(form.group(4)), true),
                            form.group(5))
                    : null;
        } catch (IllegalArgumentException | CorruptChunkException e) {
            // SQS will say that the handle is invalid.
            return null;
        }
    }

    /** Returns the handle that SQS knows. */
    public static String unwrap(String text) {
        HeadHandle head = parse(text);
        return head == null ? text : head.handle;
    }

    public String format() {
        return PREFIX + key.payloadId() + (hasParts ? ":1:" : ":0:") + encode(key.destination())
                + (object == null ? "" : "." + encode(object.path())) + ":" + handle;
    }

    private static String encode(String text) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(text.getBytes(UTF_8));
    }

    private static String decode(String base64) {
        return new String(Base64.getUrlDecoder().decode(base64), UTF_8);
    }
}
