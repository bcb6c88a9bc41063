package io.chunk4j.spring.internal.sqs;

import io.chunk4j.spring.SqsChunking;
import io.chunk4j.sqs.internal.SqsTransport;
import org.springframework.context.SmartLifecycle;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/** Offers the transport as a bean, and releases what it holds when the application stops. */
public final class SpringSqsChunking implements SqsChunking, SmartLifecycle {

    /** Stops after the listener containers, whose last acknowledgements it must see, and before the clients close. */
    private static final int PHASE = 0;

    private final SqsTransport transport;
    private volatile boolean running;

    public SpringSqsChunking(SqsTransport transport) {
        this.transport = transport;
    }

    @Override
    public SqsAsyncClient wrap(SqsAsyncClient client) {
        return transport.wrap(client);
    }

    @Override
    public SqsClient wrap(SqsClient client) {
        return transport.wrap(client);
    }

    @Override
    public void start() {
        running = true;
    }

    @Override
    public void stop() {
        running = false;
        transport.stop();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return PHASE;
    }
}
