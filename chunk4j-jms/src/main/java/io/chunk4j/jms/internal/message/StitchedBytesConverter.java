package io.chunk4j.jms.internal.message;

import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.BytesMessage;
import jakarta.jms.JMSException;
import org.springframework.jms.support.converter.SimpleMessageConverter;

/**
 * Spring's default converter, except that it returns a stitched payload's own array and not a copy. It is for listeners
 * that cannot reach the JMS message, whose body would show their changes to the array.
 */
public final class StitchedBytesConverter extends SimpleMessageConverter {

    @Override
    protected byte[] extractByteArrayFromMessage(BytesMessage message) throws JMSException {
        StitchedMessage stitched = ProxyHandler.behind(message, StitchedMessage.class);
        byte[] payload = stitched == null ? null : stitched.serializedBody();
        return payload == null ? super.extractByteArrayFromMessage(message) : payload;
    }
}
