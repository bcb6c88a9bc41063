package io.chunk4j.sqs.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.store.PayloadKey;
import java.util.Base64;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The receipt handle of a stitched message. It carries the payload's key, so that a delete finishes the payload
 * however late it comes and on whichever instance.
 *
 * @param handle the head's own receipt handle
 */
public record HeadHandle(PayloadKey key, boolean hasParts, String handle) {

    private static final String PREFIX = "chunk4j:";
    private static final Pattern FORM =
            Pattern.compile(PREFIX + "([0-9a-f-]{36}):([01]):([\\w-]*):(.*)", Pattern.DOTALL);

    /** Returns null for the handle of a message that was not stitched. */
    public static @Nullable HeadHandle parse(@Nullable String text) {
        if (text == null || !text.startsWith(PREFIX)) {
            return null;
        }
        Matcher form = FORM.matcher(text);
        try {
            return form.matches()
                    ? new HeadHandle(
                            new PayloadKey(
                                    new String(Base64.getUrlDecoder().decode(form.group(3)), UTF_8),
                                    UUID.fromString(form.group(1))),
                            form.group(2).equals("1"),
                            form.group(4))
                    : null;
        } catch (IllegalArgumentException e) {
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
        return PREFIX + key.payloadId() + (hasParts ? ":1:" : ":0:")
                + Base64.getUrlEncoder()
                        .withoutPadding()
                        .encodeToString(key.destination().getBytes(UTF_8)) + ":" + handle;
    }
}
