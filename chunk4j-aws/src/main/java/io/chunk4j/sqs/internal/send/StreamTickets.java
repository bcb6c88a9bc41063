package io.chunk4j.sqs.internal.send;

import io.chunk4j.ChunkException;
import java.io.InputStream;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets a stream pass through whatever builds a request, such as a template, which carries only text. The request's body is a
 * random ticket, and the sender takes the stream for it. Thread-safe.
 */
public final class StreamTickets {
    /** It begins as an envelope does, so that no consumer would deliver one that a plain client had sent. */
    private static final String PREFIX = "chunk4j:stream:";

    private final Map<String, InputStream> open = new ConcurrentHashMap<>();

    /** Runs a send with a ticket as its body, and returns its result. */
    public <T> T send(InputStream source, Function<String, T> send) {
        String ticket = PREFIX + UUID.randomUUID();
        open.put(ticket, source);
        try {
            T result = send.apply(ticket);
            if (open.containsKey(ticket)) {
                throw new ChunkException(
                        "The stream was not sent, and a marker may have gone in its place: the SQS client is not one that chunk4j has wrapped, or something has changed the body");
            }
            return result;
        } finally {
            open.remove(ticket);
        }
    }

    @Nullable
    InputStream take(String body) {
        return body.startsWith(PREFIX) ? open.remove(body) : null;
    }
}
