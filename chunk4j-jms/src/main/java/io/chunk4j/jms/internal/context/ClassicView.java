package io.chunk4j.jms.internal.context;

import io.chunk4j.jms.internal.message.WrappedMessage;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.Destination;
import jakarta.jms.JMSConsumer;
import jakarta.jms.JMSContext;
import jakarta.jms.JMSException;
import jakarta.jms.JMSProducer;
import jakarta.jms.JMSRuntimeException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.MessageProducer;
import jakarta.jms.Session;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Shows a provider's context as a connection or a session, and its consumers as message consumers, so that they can be
 * wrapped like any others. The two APIs give nearly all of their methods the same names and parameters.
 */
final class ClassicView extends ProxyHandler {

    private final Object target;
    private final Class<?> targetType;

    private ClassicView(Object target, Class<?> targetType) {
        this.target = target;
        this.targetType = targetType;
    }

    static <T> T of(JMSContext context, Class<T> view) {
        return new ClassicView(context, JMSContext.class).as(view);
    }

    /** Calls the method of a type that has the name and the parameters of another API's. */
    static @Nullable Object passAlike(Object target, Class<?> type, Method method, Object[] arguments)
            throws Throwable {
        return pass(target, type.getMethod(method.getName(), method.getParameterTypes()), arguments);
    }

    @Override
    protected Object target() {
        return target;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        try {
            Object result = switch (method.getName()) {
                case "createSession" -> of(((JMSContext) target).createContext((Integer) arguments[1]), Session.class);
                case "getAcknowledgeMode" -> ((JMSContext) target).getSessionMode();
                case "createProducer" -> new ProducerView((JMSContext) target).as(MessageProducer.class);
                default -> passAlike(target, targetType, method, arguments);
            };
            return result instanceof JMSConsumer consumer
                    ? new ClassicView(consumer, JMSConsumer.class).as(MessageConsumer.class)
                    : result;
        } catch (JMSRuntimeException e) {
            throw Exceptions.checked(e);
        }
    }

    /** A producer without a destination, which can do what sending chunks needs. */
    private static final class ProducerView extends ProxyHandler {

        private final JMSProducer target;

        ProducerView(JMSContext context) {
            this.target = context.createProducer();
        }

        @Override
        protected Object target() {
            return target;
        }

        @Override
        protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws JMSException {
            try {
                switch (method.getName()) {
                    case "setDeliveryDelay" -> target.setDeliveryDelay((Long) arguments[0]);
                    case "send" ->
                        target.setDeliveryMode((Integer) arguments[2])
                                .setPriority((Integer) arguments[3])
                                .setTimeToLive((Long) arguments[4])
                                .send((Destination) arguments[0], WrappedMessage.unwrap((Message) arguments[1]));
                    case "close" -> {}
                    default -> throw new UnsupportedOperationException(method.getName());
                }
                return null;
            } catch (JMSRuntimeException e) {
                throw Exceptions.checked(e);
            }
        }
    }
}
