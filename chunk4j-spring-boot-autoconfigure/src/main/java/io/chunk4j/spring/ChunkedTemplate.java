package io.chunk4j.spring;

import java.nio.file.Path;
import java.util.Map;
import org.springframework.core.io.InputStreamSource;

/**
 * Sends a stream of any length in little memory. Inject it as a bean. It is immutable and thread-safe.
 *
 * <p>The message is one of bytes, which goes through the application's {@code SqsTemplate} or {@code JmsTemplate}. A {@link
 * ChunkedListener} takes it as an {@code InputStream}, or as a {@code byte[]} if that fits on its heap. The stream is opened once,
 * read to its end and closed. A send returns when the broker has the whole payload. If it throws because of the stream or its
 * size, which is a {@link io.chunk4j.ChunkException}, no listener gets any of it.
 */
public interface ChunkedTemplate {
    /** Sends a {@code Resource}, an uploaded file or any other source to a queue or topic. */
    void send(String destination, InputStreamSource body);

    /** Sends a source with headers, which are attributes on SQS and properties on JMS. */
    void send(String destination, InputStreamSource body, Map<String, ?> headers);

    /** Sends a file. */
    void send(String destination, Path file);

    /** Returns a template that sends on one transport, which must be chosen when the application has both. */
    ChunkedTemplate withTransport(Transport transport);

    /** Returns a template that sends in a group: the {@code MessageGroupId} on SQS, and the {@code JMSXGroupID} on JMS. */
    ChunkedTemplate withGroup(String group);
}
