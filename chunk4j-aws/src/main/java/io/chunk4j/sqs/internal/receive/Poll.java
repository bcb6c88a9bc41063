package io.chunk4j.sqs.internal.receive;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.client.SqsPort;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** One receive request to SQS. It can outlive the call that started it. Any thread may start or cancel it. */
final class Poll {

    final SqsPort port;
    final ReceiveMessageRequest request;

    /** Whether it runs beside the calls' own polls. */
    final boolean extra;

    /** Ends when the inbox has whatever the poll has brought. */
    final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    /** Null for an extra poll, and once the call is answered, whose payloads must not stay on the heap. Guarded by the queue's lock. */
    @Nullable
    ReceiveCall call;

    private final CompletableFuture<Boolean> wanted = new CompletableFuture<>();

    Poll(SqsPort port, ReceiveMessageRequest request, @Nullable ReceiveCall call) {
        this.port = port;
        this.request = request;
        this.call = call;
        this.extra = call == null;
    }

    CompletableFuture<ReceiveMessageResponse> start() {
        CompletableFuture<ReceiveMessageResponse> response = port.receive().call(request);
        Futures.forwardCancel(wanted, response);
        // Or the reply's bodies would stay on the heap for as long as the poll does.
        Futures.then(response, (reply, failure) -> wanted.complete(true));
        return response;
    }

    int size() {
        return Objects.requireNonNullElse(request.maxNumberOfMessages(), 1);
    }

    boolean isBrief() {
        return request.waitTimeSeconds() != null && request.waitTimeSeconds() <= 1;
    }

    /** Aborts the request. The sync client's cannot be aborted, so it runs on, and what it brings is not dropped. */
    void cancel() {
        if (!(port.client() instanceof SqsClient)) {
            wanted.cancel(true);
        }
    }
}
