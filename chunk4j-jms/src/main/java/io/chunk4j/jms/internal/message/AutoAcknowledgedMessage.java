package io.chunk4j.jms.internal.message;

import io.chunk4j.jms.internal.provider.ProxyClasses;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import jakarta.jms.Message;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * A message for a caller that asked for automatic acknowledgement, and whose {@code acknowledge()} must therefore do
 * nothing. The provider's would cover the session, with whatever chunks it holds by then.
 */
public final class AutoAcknowledgedMessage extends ProxyHandler implements WrappedMessage {

    private final Message target;

    private AutoAcknowledgedMessage(Message target) {
        this.target = target;
    }

    /** Leaves a message as it is if its proxy could not be cast to its class, which applications do far more often. */
    public static Message wrap(Message message) {
        return ProxyClasses.canExtend(message.getClass())
                ? new AutoAcknowledgedMessage(message).likeTarget(Message.class)
                : message;
    }

    @Override
    protected @Nullable Object handle(Object proxy, Method method, Object[] arguments) throws Throwable {
        return method.getName().equals("acknowledge") ? null : pass(target, method, arguments);
    }

    @Override
    public Message target() {
        return target;
    }
}
