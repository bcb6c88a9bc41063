package io.chunk4j.spring.internal.stream;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.PayloadTooLargeException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.Transport;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.InputStreamSource;
import org.springframework.core.io.Resource;
import org.springframework.util.StreamUtils;

/** Chooses the transport, and sends a short stream as an ordinary message, which any consumer can read. */
public final class StreamTemplate implements ChunkedTemplate {
    /** So much fits in one message on SQS, in base64. */
    private static final int SHORT = 512 << 10;

    private final ObjectProvider<StreamSender> senders;
    private final Transport transport;
    private final @Nullable String group;

    public StreamTemplate(ObjectProvider<StreamSender> senders) {
        this(senders, Transport.AUTO, null);
    }

    private StreamTemplate(ObjectProvider<StreamSender> senders, Transport transport, @Nullable String group) {
        this.senders = senders;
        this.transport = transport;
        this.group = group;
    }

    @Override
    public ChunkedTemplate withTransport(Transport chosen) {
        return new StreamTemplate(senders, requireNonNull(chosen, "transport"), group);
    }

    @Override
    public ChunkedTemplate withGroup(String chosen) {
        return new StreamTemplate(senders, transport, requireNonNull(chosen, "group"));
    }

    @Override
    public void send(String destination, Path file) {
        send(destination, new FileSystemResource(file));
    }

    @Override
    public void send(String destination, InputStreamSource body) {
        send(destination, body, Map.of());
    }

    @Override
    public void send(String destination, InputStreamSource body, Map<String, ?> headers) {
        StreamSender sender = sender();
        StreamSender.Target target = new StreamSender.Target(destination, headers, group);
        Policy policy = sender.policy(destination);
        String subject = "The stream for " + Texts.quote(destination);
        try (InputStream stream = body.getInputStream()) {
            if (body instanceof Resource file && file.isFile() && file.contentLength() > policy.maxPayloadSize()) {
                throw new PayloadTooLargeException(
                        subject, file.contentLength(), policy.maxPayloadSize(), "chunk4j.max-payload-size");
            }
            int ordinary = (int) Math.min(SHORT, policy.maxPayloadSize() / 2);
            byte[] start = stream.readNBytes(ordinary + 1);
            if (start.length <= ordinary) {
                sender.send(target, start);
            } else if (policy.chop()) {
                sender.send(
                        target,
                        new SequenceInputStream(new ByteArrayInputStream(start), StreamUtils.nonClosing(stream)));
            } else {
                throw new ChunkException(
                        subject + " has more than " + ordinary + " bytes, and chop is false for that destination");
            }
        } catch (IOException e) {
            throw new ChunkException(subject + " could not be read: " + e, e);
        } catch (RuntimeException e) {
            throw ownCause(e);
        }
    }

    /** The templates wrap what fails beneath them. */
    private static RuntimeException ownCause(RuntimeException failure) {
        return Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                .filter(ChunkException.class::isInstance)
                .map(RuntimeException.class::cast)
                .findFirst()
                .orElse(failure);
    }

    private StreamSender sender() {
        List<StreamSender> candidates = senders.stream()
                .filter(sender -> (transport == Transport.AUTO || transport == sender.transport()) && sender.isActive())
                .toList();
        if (candidates.size() != 1) {
            throw new ChunkException(
                    candidates.isEmpty()
                            ? "ChunkedTemplate needs one, or one @Primary, "
                                    + (transport == Transport.SQS
                                            ? "SqsTemplate"
                                            : transport == Transport.JMS ? "JmsTemplate" : "SqsTemplate or JmsTemplate")
                                    + " bean, on a transport that chunk4j has not been switched off for"
                            : "ChunkedTemplate could send on SQS or on JMS, since the application has both. Call withTransport first.");
        }
        return candidates.get(0);
    }
}
