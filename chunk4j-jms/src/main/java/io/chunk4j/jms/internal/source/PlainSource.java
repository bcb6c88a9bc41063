package io.chunk4j.jms.internal.source;

import static java.util.Objects.requireNonNull;

import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import org.jspecify.annotations.Nullable;

/** Takes messages as the provider's consumer gives them. The session's thread receives, and any thread may close it. */
public final class PlainSource implements Source {

    /** Creates the provider's consumer. */
    public interface Opener {
        MessageConsumer open() throws JMSException;
    }

    private final @Nullable Opener opener;
    private volatile MessageConsumer consumer;
    private volatile boolean returned;

    /** Creates the source. {@code opener} replaces the consumer, and is null where that would lose messages. */
    public PlainSource(MessageConsumer consumer, @Nullable Opener opener) {
        this.consumer = consumer;
        this.opener = opener;
    }

    @Override
    public MessageConsumer consumer() {
        return consumer;
    }

    @Override
    public @Nullable Message receive(long millis) throws JMSException {
        resume();
        if (millis < 0) {
            return consumer.receiveNoWait();
        }
        return millis == 0 ? consumer.receive() : consumer.receive(millis);
    }

    @Override
    public void returnPrefetched() throws JMSException {
        if (opener != null) {
            consumer.close();
            returned = true;
        }
    }

    @Override
    public void resume() throws JMSException {
        if (returned) {
            consumer = requireNonNull(opener).open();
            returned = false;
        }
    }

    @Override
    public void release() {
        // The session closes its consumers.
    }

    @Override
    public void close() throws JMSException {
        returned = false;
        consumer.close();
    }
}
