package io.chunk4j.spring.internal.stream;

import io.awspring.cloud.sqs.operations.SqsOperations;
import io.chunk4j.ChunkException;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.spring.Transport;
import io.chunk4j.sqs.internal.SqsTransport;
import java.io.InputStream;
import java.lang.annotation.Target;
import java.util.HashMap;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.messaging.MessageHeaders;

/** Sends through the application's {@code SqsTemplate}, which resolves the queue and writes the headers. */
public record SqsStreamSender(ObjectProvider<SqsOperations> templates, SqsTransport sqs, ChunkRuntime runtime)
        implements StreamSender {
    @Override
    public Transport transport() {
        return Transport.SQS;
    }

    @Override
    public boolean isActive() {
        return templates.getIfUnique() != null;
    }

    @Override
    public Policy policy(String destination) {
        return runtime.policy(SqsTransport.queueName(destination));
    }

    @Override
    public void send(Target target, byte[] bytes) {
        sendPayload(target, bytes);
    }

    @Override
    public void send(Target target, InputStream stream) {
        sqs.sendStream(stream, ticket -> sendPayload(target, ticket));
    }

    private Object sendPayload(Target target, Object payload) {
        if (target.headers().containsKey(MessageHeaders.CONTENT_TYPE)) {
            throw new ChunkException(
                    "On SQS the header contentType says how a stream is carried, so it cannot be set. Give the media type another name, such as mediaType.");
        }
        return templates.getObject().send(to -> {
            to.queue(target.destination()).payload(payload).headers(new HashMap<>(target.headers()));
            if (target.group() != null) {
                to.messageGroupId(target.group());
            }
        });
    }
}
