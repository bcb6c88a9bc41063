package io.chunk4j.spring.sqs;

import io.awspring.cloud.autoconfigure.sqs.SqsAsyncClientCustomizer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.services.sqs.SqsAsyncClientBuilder;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** A bean that notes what its application receives, so that a test can end a long visibility timeout when it chooses. */
final class Receipts implements SqsAsyncClientCustomizer, ExecutionInterceptor {

    private final Queue<Message> received = new ConcurrentLinkedQueue<>();

    @Override
    public void customize(SqsAsyncClientBuilder builder) {
        builder.overrideConfiguration(
                builder.overrideConfiguration().copy(overrides -> overrides.addExecutionInterceptor(this)));
    }

    @Override
    public void afterExecution(Context.AfterExecution context, ExecutionAttributes attributes) {
        if (context.response() instanceof ReceiveMessageResponse response) {
            received.addAll(response.messages());
        }
    }

    /** Times out the messages that were received since the last call. */
    void timeOut(TestQueue queue) {
        for (Message next = received.poll(); next != null; next = received.poll()) {
            Message message = next;
            try {
                TestQueue.plainClient()
                        .changeMessageVisibility(change -> change.queueUrl(queue.url())
                                .receiptHandle(message.receiptHandle())
                                .visibilityTimeout(0));
            } catch (SqsException e) {
                // A message that has been deleted has no timeout to end.
                if (e.statusCode() != 400) {
                    throw e;
                }
            }
        }
    }
}
