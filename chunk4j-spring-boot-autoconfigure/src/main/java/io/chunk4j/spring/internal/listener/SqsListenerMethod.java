package io.chunk4j.spring.internal.listener;

import io.awspring.cloud.sqs.listener.SqsHeaders;
import io.chunk4j.ChunkException;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.sqs.internal.SqsTransport;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageHeaders;
import org.springframework.messaging.handler.invocation.InvocableHandlerMethod;

/** Calls a listener method, and tells the transport when the call starts and ends, for its budgets and its fairness. */
final class SqsListenerMethod extends InvocableHandlerMethod {

    private final InvocableHandlerMethod delegate;
    private final SqsPayloadType payloadType;
    private final SqsTransport transport;

    SqsListenerMethod(InvocableHandlerMethod delegate, SqsPayloadType payloadType, SqsTransport transport) {
        super(delegate);
        this.delegate = delegate;
        this.payloadType = payloadType;
        this.transport = transport;
    }

    @Override
    public @Nullable Object invoke(Message<?> message, @Nullable Object... providedArgs) throws Exception {
        List<MessageHeaders> all = payloadType.batch() && message.getPayload() instanceof Collection<?> batch
                ? batch.stream().map(each -> ((Message<?>) each).getHeaders()).toList()
                : List.of(message.getHeaders());
        all.forEach(headers -> transport.listenerStarted(queueUrl(headers), handle(headers)));
        Consumer<Boolean> end = succeeded -> all.forEach(headers -> ended(transport, headers, succeeded));
        Object result;
        try {
            if (message.getHeaders().get(SqsPayloadConverter.FAILURE_HEADER) instanceof ChunkException failure) {
                throw failure;
            }
            result = payloadType.bareCollection()
                    ? delegate.invoke(message, message.getPayload())
                    : delegate.invoke(message, providedArgs);
        } catch (Exception | Error e) {
            end.accept(false);
            throw e;
        }
        if (result instanceof CompletionStage<?> later) {
            return later.whenComplete((value, failure) -> end.accept(failure == null));
        }
        end.accept(true);
        return result;
    }

    static void ended(SqsTransport transport, MessageHeaders headers, boolean succeeded) {
        transport.listenerEnded(queueUrl(headers), handle(headers), succeeded);
    }

    static Optional<SpooledPayload> spooled(SqsTransport transport, MessageHeaders headers) {
        return transport.spooled(queueUrl(headers), handle(headers));
    }

    private static String queueUrl(MessageHeaders headers) {
        return String.valueOf(headers.get(SqsHeaders.SQS_QUEUE_URL_HEADER));
    }

    private static String handle(MessageHeaders headers) {
        return String.valueOf(headers.get(SqsHeaders.SQS_RECEIPT_HANDLE_HEADER));
    }
}
