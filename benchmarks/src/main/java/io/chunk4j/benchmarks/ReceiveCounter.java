package io.chunk4j.benchmarks;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** Counts, beneath chunk4j, what a fleet's clients receive and request. The SDK's threads call it, and it needs no lock. */
final class ReceiveCounter implements ExecutionInterceptor {

    private final Set<String> parts = ConcurrentHashMap.newKeySet();
    private final LongAdder partReceives = new LongAdder();
    private final LongAdder notes = new LongAdder();
    private final LongAdder requests = new LongAdder();

    @Override
    public void afterExecution(Context.AfterExecution context, ExecutionAttributes attributes) {
        requests.increment();
        if (context.response() instanceof ReceiveMessageResponse response) {
            response.messages().forEach(this::count);
        }
    }

    /** Reads only the header, since parsing the whole envelope would add to the time that is measured. */
    private void count(Message chunk) {
        String[] header = chunk.body().substring(0, 60).split(":", 5);
        int index = Integer.parseInt(header[3]);
        if (index > 0) {
            parts.add(header[2] + ":" + index);
            partReceives.increment();
        } else if (index < 0) {
            notes.increment();
        }
    }

    /** A part that was sent again counts as the same part. */
    double receivesPerPart() {
        return partReceives.doubleValue() / parts.size();
    }

    long notes() {
        return notes.sum();
    }

    long requests() {
        return requests.sum();
    }

    void reset() {
        parts.clear();
        partReceives.reset();
        notes.reset();
        requests.reset();
    }
}
