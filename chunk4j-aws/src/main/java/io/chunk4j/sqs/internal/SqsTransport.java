package io.chunk4j.sqs.internal;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.sqs.internal.receive.Acknowledger;
import io.chunk4j.sqs.internal.receive.Receivers;
import io.chunk4j.sqs.internal.send.BatchSender;
import io.chunk4j.sqs.internal.send.ChunkSender;
import io.chunk4j.sqs.internal.send.MessageSender;
import io.chunk4j.sqs.internal.send.SendRules;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityBatchRequest;
import software.amazon.awssdk.services.sqs.model.ChangeMessageVisibilityRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.DeleteMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SendMessageBatchRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;

/** Decorates SQS clients, and owns the threads and the held chunks that they share. */
public final class SqsTransport implements AutoCloseable {

    private final SqsThreads threads;
    private final MessageSender messages;
    private final BatchSender batches;
    private final Receivers receivers;
    private final Acknowledger acknowledger;
    private volatile boolean closed;

    public SqsTransport(ChunkRuntime runtime, int maxMessageSize) {
        QueueCatalog catalog = new QueueCatalog(runtime.clock());
        SendRules rules = new SendRules(runtime, catalog, maxMessageSize);
        threads = new SqsThreads(runtime.limits().maxRequestsInFlight());
        messages = new MessageSender(runtime.packer(), rules, catalog, new ChunkSender(runtime), threads);
        batches = new BatchSender(rules, catalog, messages, threads);
        receivers = new Receivers(runtime, catalog, threads);
        acknowledger = new Acknowledger(receivers);
        runtime.reporter().addPendingSource(receivers::pending);
    }

    public static boolean isDecorated(Object client) {
        return ClientDecorator.isDecorated(client);
    }

    /** Returns the name that a queue's overrides go by, given that name, its URL or its ARN. */
    public static String queueName(String queue) {
        String name = QueueAddress.nameOf(queue);
        return name.substring(name.lastIndexOf(':') + 1);
    }

    public SqsAsyncClient wrap(SqsAsyncClient client) {
        return ClientDecorator.decorate(SqsAsyncClient.class, this, SqsPort.of(client));
    }

    public SqsClient wrap(SqsClient client) {
        return ClientDecorator.decorate(SqsClient.class, this, SqsPort.of(client, threads.workers()));
    }

    /** Notes that a listener method has been called with a message. */
    public void listenerStarted(String queueUrl, String receiptHandle) {
        receivers.listenerStarted(queueUrl, receiptHandle);
    }

    /** Notes that the method has ended, which a delete would show only later, and a failure never. */
    public void listenerEnded(String queueUrl, String receiptHandle, boolean succeeded) {
        receivers.listenerEnded(queueUrl, receiptHandle, succeeded);
    }

    CompletableFuture<?> call(SqsPort port, Object request) {
        if (request instanceof SendMessageRequest send) {
            return messages.send(port, send);
        } else if (request instanceof SendMessageBatchRequest batch) {
            return batches.send(port, batch);
        } else if (request instanceof ReceiveMessageRequest receive) {
            return receive(port, receive);
        } else if (request instanceof DeleteMessageRequest delete) {
            return acknowledger.delete(port, delete);
        } else if (request instanceof DeleteMessageBatchRequest batch) {
            return acknowledger.deleteBatch(port, batch);
        } else if (request instanceof ChangeMessageVisibilityRequest change) {
            return acknowledger.changeVisibility(port, change);
        }
        return acknowledger.changeVisibilityBatch(port, (ChangeMessageVisibilityBatchRequest) request);
    }

    private CompletableFuture<ReceiveMessageResponse> receive(SqsPort port, ReceiveMessageRequest request) {
        if (closed) {
            return CompletableFuture.failedFuture(
                    new ChunkException("Nothing was received: chunk4j has been shut down"));
        }
        return receivers.receive(port, request);
    }

    ScheduledExecutorService timer() {
        return threads.timer();
    }

    void closing(SqsPort port) {
        if (!closed) {
            receivers.stop(port::equals);
        }
    }

    /** Releases what is held, and waits for SQS. The next receive starts afresh. */
    public void stop() {
        receivers.stop(port -> true);
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            stop();
            threads.close();
        }
    }
}
