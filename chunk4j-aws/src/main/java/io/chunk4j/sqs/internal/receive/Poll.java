package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.SqsPort;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** One receive request to SQS. It can outlive the call that started it. */
final class Poll {

    final SqsPort port;
    final ReceiveMessageRequest request;

    /** Whether it runs beside the callers' own polls. */
    final boolean extra;

    /** Null for an extra poll, and once the call is answered, whose payloads must not stay on the heap. */
    @Nullable
    ReceiveCall caller;

    private volatile @Nullable CompletableFuture<ReceiveMessageResponse> response;
    private volatile boolean cancelled;

    Poll(SqsPort port, ReceiveMessageRequest request, @Nullable ReceiveCall caller) {
        this.port = port;
        this.request = request;
        this.caller = caller;
        this.extra = caller == null;
    }

    CompletableFuture<ReceiveMessageResponse> start() {
        CompletableFuture<ReceiveMessageResponse> started = port.receive().call(request);
        response = started;
        if (cancelled) {
            started.cancel(true);
        }
        return started;
    }

    /** Aborts the request. The sync client's cannot be aborted, so it runs on, and what it brings is not dropped. */
    void cancel() {
        if (port.client() instanceof SqsClient) {
            return;
        }
        cancelled = true;
        CompletableFuture<ReceiveMessageResponse> started = response;
        if (started != null) {
            started.cancel(true);
        }
    }
}
