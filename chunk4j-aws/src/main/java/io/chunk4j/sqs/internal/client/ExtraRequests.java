package io.chunk4j.sqs.internal.client;

import io.chunk4j.aws.internal.Futures;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Caps the requests that chunk4j adds to one client's own, over all queues, so that they leave the application most of
 * the SDK's pool of 50 connections. Polls can last seconds, so they get half of the cap at most, and wait behind the rest.
 *
 * <p>Any thread may call it. Its monitor guards the counts and the two lines, and no request is started under it.
 */
final class ExtraRequests {

    static final int MAX = 16;
    static final int MAX_POLLS = MAX / 2;

    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private final Queue<Runnable> waitingPolls = new ArrayDeque<>();
    private int open;
    private int openPolls;
    private boolean starting;

    synchronized boolean hasRoomForPoll() {
        return open + waiting.size() < MAX && openPolls + waitingPolls.size() < MAX_POLLS;
    }

    /** Returns a call that waits for its turn without blocking. Cancelled while it waits, it is never sent. */
    <Q, R> SqsPort.Call<Q, R> capped(SqsPort.Call<Q, R> call, boolean poll) {
        return request -> {
            CompletableFuture<R> result = new CompletableFuture<>();
            synchronized (this) {
                (poll ? waitingPolls : waiting).add(() -> start(call, request, result, poll));
            }
            startWhatFits();
            return result;
        };
    }

    private <Q, R> void start(SqsPort.Call<Q, R> call, Q request, CompletableFuture<R> result, boolean poll) {
        CompletableFuture<R> started;
        try {
            started = result.isDone() ? result : call.call(request);
        } catch (Error e) {
            // Thrown on, an OutOfMemoryError would keep its place under the cap for good.
            started = CompletableFuture.failedFuture(e);
        }
        Futures.forwardCancel(result, started);
        Futures.then(started, (response, failure) -> {
            synchronized (this) {
                open--;
                openPolls -= poll ? 1 : 0;
            }
            startWhatFits();
            if (failure == null) {
                result.complete(response);
            } else {
                result.completeExceptionally(failure);
            }
        });
    }

    /** One thread at a time starts requests, in a loop, since a long line of instant failures would overflow a stack. */
    private void startWhatFits() {
        synchronized (this) {
            if (starting) {
                return;
            }
            starting = true;
        }
        for (Runnable next = next(); next != null; next = next()) {
            next.run();
        }
    }

    private synchronized @Nullable Runnable next() {
        Runnable next = open < MAX ? waiting.poll() : null;
        if (next == null && open < MAX && openPolls < MAX_POLLS) {
            next = waitingPolls.poll();
            openPolls += next == null ? 0 : 1;
        }
        open += next == null ? 0 : 1;
        starting = next != null;
        return next;
    }
}
