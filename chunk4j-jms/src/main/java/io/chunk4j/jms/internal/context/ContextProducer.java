package io.chunk4j.jms.internal.context;

import io.chunk4j.jms.internal.message.WrappedMessage;
import io.chunk4j.jms.internal.send.OversizedMessage;
import io.chunk4j.jms.internal.send.SendOptions;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.SessionState;
import jakarta.jms.BytesMessage;
import jakarta.jms.CompletionListener;
import jakarta.jms.Destination;
import jakarta.jms.JMSException;
import jakarta.jms.JMSProducer;
import jakarta.jms.JMSRuntimeException;
import jakarta.jms.MapMessage;
import jakarta.jms.Message;
import jakarta.jms.Session;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A context's producer, which sends what fits as it is, and anything else in chunks. */
final class ContextProducer extends ContextHandler {

    private final JMSProducer target;
    private final Session session;
    private final SessionState state;

    // Providers without these refuse even to be asked for them.
    private long deliveryDelay;
    private byte @Nullable [] binaryCorrelationId;
    private @Nullable CompletionListener completion;

    ContextProducer(JMSProducer target, Session session, SessionState state) {
        this.target = target;
        this.session = session;
        this.state = state;
    }

    @Override
    protected Object target() {
        return target;
    }

    @Override
    @Nullable
    Object serve(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (method.getName().equals("send")) {
            if (state.work().isTransacted()) {
                state.work().markUsed();
            }
            if (arguments[0] instanceof Destination to
                    && arguments[1] != null
                    && sendIfOversized(to, messageOf(method.getParameterTypes()[1], arguments[1]))) {
                return proxy;
            }
            arguments[1] = arguments[1] instanceof Message message ? WrappedMessage.unwrap(message) : arguments[1];
        }
        Object result = pass(target, method, arguments);
        if (method.getName().equals("setDeliveryDelay")) {
            deliveryDelay = (Long) arguments[0];
        } else if (method.getName().equals("setJMSCorrelationIDAsBytes")) {
            binaryCorrelationId = (byte[]) arguments[0];
        } else if (method.getName().equals("setAsync")) {
            completion = (CompletionListener) arguments[0];
        }
        return method.getReturnType() == JMSProducer.class ? proxy : result;
    }

    private boolean sendIfOversized(Destination to, @Nullable Message message) throws JMSException {
        OversizedMessage oversized = message == null
                ? null
                : OversizedMessage.of(
                        message, JmsDestination.of(to, state.services().runtime()), state.services());
        if (oversized == null) {
            return false;
        }
        oversized.send(
                state,
                state.target().createProducer(null),
                new SendOptions(
                        true, target.getDeliveryMode(), target.getPriority(), target.getTimeToLive(), deliveryDelay));
        if (completion != null) {
            completion.onCompletion(message);
        }
        return true;
    }

    /** Returns the message that the provider would send, or null if it cannot be made: the provider then says why. */
    private @Nullable Message messageOf(Class<?> type, Object body) {
        try {
            Message message = type == Message.class ? (Message) body : create(type, body);
            for (String name : target.getPropertyNames()) {
                message.setObjectProperty(name, target.getObjectProperty(name));
            }
            if (target.getJMSCorrelationID() != null) {
                message.setJMSCorrelationID(target.getJMSCorrelationID());
            } else if (binaryCorrelationId != null) {
                message.setJMSCorrelationIDAsBytes(binaryCorrelationId);
            }
            if (target.getJMSType() != null) {
                message.setJMSType(target.getJMSType());
            }
            if (target.getJMSReplyTo() != null) {
                message.setJMSReplyTo(target.getJMSReplyTo());
            }
            return message;
        } catch (JMSException | JMSRuntimeException e) {
            return null;
        }
    }

    private Message create(Class<?> type, Object body) throws JMSException {
        if (type == String.class) {
            return session.createTextMessage((String) body);
        }
        if (type == byte[].class) {
            BytesMessage message = session.createBytesMessage();
            message.writeBytes((byte[]) body);
            return message;
        }
        if (type == Map.class) {
            MapMessage message = session.createMapMessage();
            for (Map.Entry<?, ?> entry : ((Map<?, ?>) body).entrySet()) {
                message.setObject((String) entry.getKey(), entry.getValue());
            }
            return message;
        }
        return session.createObjectMessage((Serializable) body);
    }
}
