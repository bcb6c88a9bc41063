package io.chunk4j.jms.internal.provider;

import jakarta.jms.JMSException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The providers whose behaviour chunk4j has to know, because it calls listeners and recovers sessions in their place. */
public enum Provider {
    ARTEMIS("org.apache.activemq.artemis."),
    CLASSIC("org.apache.activemq."),
    QPID("org.apache.qpid.jms."),
    AMAZON_SQS("com.amazon.sqs.javamessaging."),
    /** Taken to do what the specification says. */
    OTHER("");

    private final String packagePrefix;

    Provider(String packagePrefix) {
        this.packagePrefix = packagePrefix;
    }

    /** Returns the provider of a connection, whose metadata shows through any cache or pool. */
    public static Provider of(@Nullable Object metaData) {
        return metaData == null ? OTHER : ofClass(metaData.getClass().getName());
    }

    static Provider ofClass(String name) {
        return Stream.of(values())
                .filter(provider -> name.startsWith(provider.packagePrefix))
                .findFirst()
                .orElse(OTHER);
    }

    /** Throws as the provider does when a session that has a listener is asked to receive. */
    public void checkMayReceive(boolean fromListenersConsumer) throws JMSException {
        if (this != ARTEMIS || fromListenersConsumer) {
            throw new jakarta.jms.IllegalStateException("A session that has a message listener cannot also receive");
        }
    }

    /** Throws as the provider does when a listener closes its own session, or closes or stops its own connection. */
    public void checkListenerMayClose(String action) throws JMSException {
        if (this != CLASSIC) {
            throw new jakarta.jms.IllegalStateException("A message listener may not " + action);
        }
    }

    /** Tells whether a listener that closes its own consumer still has its message acknowledged automatically. */
    public boolean acknowledgesAfterClose() {
        return this != ARTEMIS;
    }

    /**
     * Tells whether a recovery is counted against the next prefetched message too, which would then follow a failing
     * one to the dead-letter queue.
     */
    public boolean chargesPrefetched() {
        return this == ARTEMIS;
    }
}
