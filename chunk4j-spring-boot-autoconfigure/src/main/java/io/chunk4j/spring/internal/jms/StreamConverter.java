package io.chunk4j.spring.internal.jms;

import io.chunk4j.jms.internal.message.StitchedMessage;
import io.chunk4j.spring.internal.stream.ListenerStream;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.Session;
import java.io.InputStream;
import org.springframework.jms.support.converter.MessageConversionException;
import org.springframework.jms.support.converter.MessageConverter;

/** Gives a listener the body of a text or bytes message as a stream, and leaves its replies to another converter. */
public record StreamConverter(MessageConverter replies) implements MessageConverter {
    @Override
    public Object fromMessage(Message message) throws JMSException {
        InputStream body = StitchedMessage.openBody(message);
        if (body == null) {
            throw new MessageConversionException("Message " + message.getJMSMessageID()
                    + " is neither a text nor a bytes message, so it cannot be read as an InputStream");
        }
        return new ListenerStream(body);
    }

    @Override
    public Message toMessage(Object object, Session session) throws JMSException {
        return replies.toMessage(object, session);
    }
}
