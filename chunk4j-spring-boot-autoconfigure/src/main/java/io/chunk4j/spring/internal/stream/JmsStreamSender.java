package io.chunk4j.spring.internal.stream;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.jms.internal.message.StreamedMessage;
import io.chunk4j.spring.Transport;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import jakarta.jms.Session;
import java.io.InputStream;
import java.lang.annotation.Target;
import java.util.Map;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.jms.core.JmsTemplate;

/** Sends through the application's {@code JmsTemplate}, and so within its transaction. */
public record JmsStreamSender(ObjectProvider<JmsTemplate> templates, ChunkRuntime runtime) implements StreamSender {
    @Override
    public Transport transport() {
        return Transport.JMS;
    }

    @Override
    public boolean isActive() {
        return templates.getIfUnique() != null;
    }

    @Override
    public Policy policy(String destination) {
        return runtime.policy(destination);
    }

    @Override
    public void send(Target target, byte[] bytes) {
        templates.getObject().send(target.destination(), session -> {
            BytesMessage message = withHeaders(session, target);
            message.writeBytes(bytes);
            return message;
        });
    }

    @Override
    public void send(Target target, InputStream stream) {
        templates
                .getObject()
                .send(target.destination(), session -> StreamedMessage.of(withHeaders(session, target), stream));
    }

    private static BytesMessage withHeaders(Session session, Target target) throws JMSException {
        BytesMessage message = session.createBytesMessage();
        for (Map.Entry<String, ?> header : target.headers().entrySet()) {
            message.setObjectProperty(header.getKey(), header.getValue());
        }
        if (target.group() != null) {
            message.setStringProperty("JMSXGroupID", target.group());
        }
        return message;
    }
}
