package io.chunk4j.sqs.internal.send;

import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import java.io.InputStream;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.services.sqs.model.SendMessageRequest;
import software.amazon.awssdk.services.sqs.model.SendMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/**
 * Sends one message: as it is if it fits, and otherwise in envelopes. It has no state of its own. A
 * message that fits leaves on the caller's thread; chopping blocks, and runs where {@link SqsThreads#sending} puts it.
 */
public final class MessageSender {

    private final SendRules rules;
    private final EnvelopeSender envelopes;
    private final StreamTickets streams;
    private final SqsThreads threads;

    public MessageSender(SendRules rules, EnvelopeSender envelopes, StreamTickets streams, SqsThreads threads) {
        this.rules = rules;
        this.envelopes = envelopes;
        this.streams = streams;
        this.threads = threads;
    }

    public CompletableFuture<SendMessageResponse> send(SqsPort port, SendMessageRequest request) {
        if (request.queueUrl() == null
                || request.messageBody() == null
                || !rules.policy(request.queueUrl()).chop()) {
            return port.send().start(request);
        }
        InputStream stream = streams.take(request.messageBody());
        if (stream != null) {
            // A long stream must not keep one of the few senders.
            return CompletableFuture.supplyAsync(
                    () -> envelopes.sendStream(port, request, stream),
                    port.blocks() ? Runnable::run : threads.workers());
        }
        if (!fits(port, request)) {
            return threads.sending(port, () -> envelopes.send(port, request));
        }
        CompletableFuture<SendMessageResponse> whole = port.send().start(request);
        CompletableFuture<SendMessageResponse> sent =
                whole.exceptionallyCompose(failure -> rules.isTooLong(request.queueUrl(), failure)
                        ? threads.sending(port, () -> envelopes.send(port, request))
                        : CompletableFuture.failedFuture(failure));
        Futures.forwardCancel(sent, whole);
        return sent;
    }

    /** Sends as {@link #send} does, on the calling thread. */
    SendMessageResponse sendAndWait(SqsPort port, SendMessageRequest request) {
        if (fits(port, request)) {
            try {
                return new Backoff(Backoff.SEND_PATIENCE)
                        .await(() -> port.send().call(request));
            } catch (SqsException e) {
                if (!rules.isTooLong(request.queueUrl(), e)) {
                    throw e;
                }
            }
        }
        return envelopes.send(port, request);
    }

    /** An empty body is for SQS to refuse. */
    private boolean fits(SqsPort port, SendMessageRequest request) {
        return request.messageBody().isEmpty()
                || rules.fits(
                        port,
                        request.queueUrl(),
                        request.messageBody(),
                        MessageSize.of(request.messageBody(), request.messageAttributes()));
    }
}
