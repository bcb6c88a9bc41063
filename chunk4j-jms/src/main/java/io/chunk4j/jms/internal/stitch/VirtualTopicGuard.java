package io.chunk4j.jms.internal.stitch;

import io.chunk4j.jms.internal.message.Selectors;
import io.chunk4j.jms.internal.provider.ClassicOptions;
import io.chunk4j.jms.internal.provider.Provider;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.SessionState;
import jakarta.jms.JMSException;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Session;
import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.support.JmsUtils;

/**
 * Keeps ActiveMQ Classic from dropping parts. A selector-aware virtual topic copies to a queue only what one of its
 * consumers selects, and ours select no parts. So a second consumer selects them, and with no prefetch takes none.
 */
final class VirtualTopicGuard {

    private final SessionState session;
    private final String queue;
    private final String selector;
    private final @Nullable MessageConsumer idle;

    VirtualTopicGuard(SessionState session, JmsDestination queue, @Nullable String callersSelector)
            throws JMSException {
        this.session = session;
        this.queue = queue.name();
        // What was sent to the queue itself needs no guard, and a network of brokers would forward it to this consumer.
        this.selector = Selectors.and(
                "JMSDestination <> " + Selectors.literal("queue://" + queue.name()),
                Selectors.withParts(callersSelector));
        // A subscriber's queue is named by a prefix and the topic, with dots between.
        boolean mayBeSubscriber = !queue.temporary()
                && queue.name().contains(".")
                && session.connection().provider() == Provider.CLASSIC;
        // In the caller's session, so that a cache keeps it for as long as the consumer that it stands beside.
        this.idle = mayBeSubscriber ? open(session.target()) : null;
    }

    /**
     * Shows the broker the guard's selector again, after another has been used. Its plug-in that remembers the selectors
     * of absent subscribers can be set to keep only the latest.
     */
    void restate() {
        try {
            if (idle != null) {
                open(session.uncached()).close();
            }
        } catch (JMSException e) {
            System.getLogger(getClass().getName()).log(Level.DEBUG, "Could not restate a selector", e);
        }
    }

    void close() {
        JmsUtils.closeMessageConsumer(idle);
    }

    private MessageConsumer open(Session in) throws JMSException {
        return in.createConsumer(ClassicOptions.withPrefetch(in, queue, 0), selector);
    }
}
