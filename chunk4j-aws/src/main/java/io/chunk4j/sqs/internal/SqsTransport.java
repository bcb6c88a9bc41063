package io.chunk4j.sqs.internal;

import io.chunk4j.aws.internal.DecoratedClient;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.sqs.internal.receive.Receivers;
import io.chunk4j.sqs.internal.send.BatchSender;
import io.chunk4j.sqs.internal.send.ChunkSender;
import io.chunk4j.sqs.internal.send.EnvelopeSender;
import io.chunk4j.sqs.internal.send.MessageSender;
import io.chunk4j.sqs.internal.send.SendRules;
import io.chunk4j.sqs.internal.send.StreamTickets;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.Function;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;

/**
 * Puts the SQS transport together, decorates clients with it, and ends it. All its clients share its threads and held
 * chunks. Any thread may call it; each part has its own locks.
 */
public final class SqsTransport implements AutoCloseable {

    /** An attribute name by which a receive call says that its caller takes large payloads from {@link #spooled}. */
    public static final String AS_STREAM = Receivers.AS_STREAM;

    private final SqsThreads threads;
    private final Receivers receivers;
    private final RequestRouter router;
    private final StreamTickets streams = new StreamTickets();

    public SqsTransport(ChunkRuntime runtime, int maxMessageSize) {
        QueueCatalog catalog = new QueueCatalog(runtime.clock());
        SendRules rules = new SendRules(runtime, catalog, maxMessageSize);
        threads = new SqsThreads(runtime.limits().maxRequestsInFlight());
        EnvelopeSender envelopes = new EnvelopeSender(runtime.packer(), rules, catalog, new ChunkSender(runtime));
        MessageSender messages = new MessageSender(rules, envelopes, streams, threads);
        receivers = new Receivers(runtime, catalog, threads);
        router = new RequestRouter(
                catalog, messages, new BatchSender(rules, catalog, messages, envelopes, threads), receivers);
        runtime.reporter().addPendingSource(receivers::pending);
    }

    public static boolean isDecorated(Object client) {
        return client instanceof DecoratedClient;
    }

    /** Returns the name that a queue's overrides go by, given that name, its URL or its ARN. */
    public static String queueName(String queue) {
        String name = QueueAddress.nameOf(queue);
        return name.substring(name.lastIndexOf(':') + 1);
    }

    public SqsAsyncClient wrap(SqsAsyncClient client) {
        return decorate(SqsAsyncClient.class, SqsPort.of(client));
    }

    public SqsClient wrap(SqsClient client) {
        return decorate(SqsClient.class, SqsPort.of(client, threads.workers()));
    }

    private <C> C decorate(Class<C> type, SqsPort port) {
        return isDecorated(port.client())
                ? type.cast(port.client())
                : new ClientDecorator(router, port, threads.timer()).proxy(type);
    }

    /** Runs a send whose body is the given ticket, through a wrapped client, which sends the stream in its place. */
    public <T> T sendStream(InputStream source, Function<String, T> send) {
        return streams.send(source, send);
    }

    /** Returns the payload of a message that was received with {@link #AS_STREAM}, if it is on disk and not in the body. */
    public Optional<SpooledPayload> spooled(String queueUrl, String receiptHandle) {
        return receivers.spooled(queueUrl, receiptHandle);
    }

    /** Notes that a listener method has been called with a message. */
    public void listenerStarted(String queueUrl, String receiptHandle) {
        receivers.listenerStarted(queueUrl, receiptHandle);
    }

    /** Notes that the method has ended, which a delete would show only later, and a failure never. */
    public void listenerEnded(String queueUrl, String receiptHandle, boolean succeeded) {
        receivers.listenerEnded(queueUrl, receiptHandle, succeeded);
    }

    /** Releases what is held, and waits for SQS. The next receive starts afresh. */
    public void stop() {
        receivers.stop(port -> true);
    }

    @Override
    public void close() {
        if (router.close()) {
            stop();
            threads.close();
        }
    }
}
