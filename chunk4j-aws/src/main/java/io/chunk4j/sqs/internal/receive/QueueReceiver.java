package io.chunk4j.sqs.internal.receive;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.inbox.Arrival;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Delivery;
import io.chunk4j.sqs.internal.inbox.Inbox;
import io.chunk4j.sqs.internal.inbox.PollAdvice;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/**
 * Answers one identity's receive calls on one queue with whole messages. Everything flows one way: an event comes (a
 * call, a reply, a delete, a tick), the inbox decides under the lock, and the decisions are carried out after it.
 *
 * <p>Any thread may call it. The lock is private, and guards the inbox, the calls and the polls; nothing that waits, uses
 * the disk or the network, or runs users' code is done under it. A reply of ordinary messages goes straight to its
 * caller on the SDK's thread, and any other is read on a worker.
 */
final class QueueReceiver implements InboxOwner {

    /** How long a stop waits for brief polls. What an aborted poll was just receiving would stay hidden. */
    private static final Duration DRAIN = Duration.ofSeconds(3);

    private final SqsServices services;
    private final ReplyReader reader;
    private final DeliveryAssembler assembler;
    private final ActionRunner runner;
    private volatile Connection connection;

    private final Object lock = new Object();
    private final Inbox inbox;
    private final PollPlanner polls;
    private final List<ReceiveCall> calls = new ArrayList<>();
    private boolean stopping;

    /** The polls that were open when the queue was last purged. */
    private List<Poll> beforePurge = List.of();

    QueueReceiver(Connection connection, SqsServices services) {
        QueueAddress queue = QueueAddress.of(connection.url());
        this.services = services;
        this.connection = connection;
        this.inbox = new Inbox(
                queue,
                services.runtime(),
                services.space(),
                services.waiting(),
                UUID.randomUUID().hashCode());
        this.polls = new PollPlanner(services.runtime().limits().maxMemory());
        this.reader = new ReplyReader(queue, services);
        this.assembler = new DeliveryAssembler(queue.destinationId(), services, this);
        this.runner = new ActionRunner(queue, services, this, this::connection);
    }

    Connection connection() {
        return connection;
    }

    @Override
    public <T> T ask(Function<Inbox, T> question) {
        synchronized (lock) {
            return question.apply(inbox);
        }
    }

    @Override
    public CompletableFuture<?> decide(BiConsumer<Inbox, BrokerActions> event) {
        BrokerActions actions = new BrokerActions();
        CompletableFuture<?> answered;
        try {
            synchronized (lock) {
                event.accept(inbox, actions);
            }
        } finally {
            answered = runner.run(actions);
        }
        advance();
        return answered;
    }

    CompletableFuture<ReceiveMessageResponse> receive(Connection via, ReceiveMessageRequest request) {
        ReceiveCall call = new ReceiveCall(via, request, services.now());
        connection = via;
        Poll first;
        synchronized (lock) {
            stopping = false;
            calls.add(call);
            inbox.callStarted();
            polls.modelOn(call);
            first = inbox.passesThrough() && !isPaused() ? polls.first(call, services.now()) : null;
        }
        Futures.then(call.reply, (reply, failure) -> {
            if (failure instanceof CancellationException) {
                advance();
            }
        });
        if (first == null) {
            advance();
        } else {
            start(first);
        }
        return call.reply;
    }

    /** Gives waiting messages to calls, ends the calls whose time is up, and starts the polls that are needed. */
    void advance() {
        List<Runnable> steps = new ArrayList<>();
        synchronized (lock) {
            Instant now = services.now();
            boolean headIsParked = !calls.isEmpty() && inbox.advice().brief();
            for (ReceiveCall call : List.copyOf(calls)) {
                if (call.reply.isDone()) {
                    if (call.poll != null) {
                        steps.add(call.poll::cancel);
                    }
                    dismiss(call);
                    continue;
                }
                List<Delivery> taken = call.blocked ? List.of() : inbox.take(call.max, call.takesStreams);
                if (!taken.isEmpty() || call.isOver(isPaused(), headIsParked, now)) {
                    Duration timeout = polls.timeoutOf(call.request);
                    dismiss(call);
                    steps.add(() -> answer(call, taken, timeout));
                }
            }
            PollAdvice advice = inbox.advice();
            if (!isPaused() && !advice.holdBack()) {
                polls.next(calls, advice, connection.port(), now).forEach(poll -> steps.add(() -> start(poll)));
            }
        }
        steps.forEach(Runnable::run);
    }

    private void dismiss(ReceiveCall call) {
        if (calls.remove(call)) {
            inbox.callEnded();
        }
        if (call.poll != null) {
            call.poll.call = null;
        }
    }

    private boolean isPaused() {
        return stopping
                || inbox.isPaused()
                || !services.runtime().receiveRate().charge(0).isZero();
    }

    private void answer(ReceiveCall call, List<Delivery> taken, @Nullable Duration timeout) {
        // Never on this thread, which has other things to do: the caller converts the messages on the one that answers.
        if (!services.inBackground(() -> assembler.deliver(call, taken, timeout))) {
            call.answer(List.of());
        }
    }

    private void start(Poll poll) {
        Futures.then(poll.start(), (response, failure) -> {
            Instant receivedAt = services.now();
            if (response == null) {
                failed(poll, requireNonNull(failure));
            } else if (!bypass(poll, response) && !services.inBackground(() -> absorb(poll, response, receivedAt))) {
                failed(poll, new ChunkException("Nothing was received: chunk4j has been shut down"));
            }
        });
    }

    private void failed(Poll poll, Throwable failure) {
        ReceiveCall failing;
        synchronized (lock) {
            polls.ended(poll, true);
            failing = poll.call;
            if (failing != null && Refusals.isInFlightLimit(failure) && inbox.reachedInFlightLimit()) {
                failing.pollRefused();
                failing = null;
            } else if (failing != null) {
                dismiss(failing);
            }
        }
        poll.ended.complete(true);
        if (failing != null) {
            failing.reply.completeExceptionally(failure);
        }
    }

    /** Hands a reply of ordinary messages straight to its caller, on this thread, if nothing held has a claim on them. */
    private boolean bypass(Poll poll, ReceiveMessageResponse response) {
        List<Message> messages = response.messages();
        if (!messages.stream().allMatch(message -> Arrival.isOrdinary(message, reader.queue(), services.runtime()))) {
            return false;
        }
        ReceiveCall call;
        synchronized (lock) {
            call = poll.call;
            if (call == null
                    || (call.takesStreams && !messages.isEmpty())
                    || messages.size() > call.max
                    || !Objects.equals(poll.request.visibilityTimeout(), call.request.visibilityTimeout())) {
                return false;
            }
            boolean clear = messages.isEmpty()
                    ? inbox.isEmpty() && !call.hasTimeLeftAfterBriefPoll(services.now())
                    : inbox.bypass(messages, polls.timeoutOf(call.request));
            if (!clear) {
                return false;
            }
            dismiss(call);
            polls.ended(poll, false);
        }
        poll.ended.complete(true);
        call.answer(response);
        return true;
    }

    private void absorb(Poll poll, ReceiveMessageResponse response, Instant receivedAt) {
        boolean broughtHead = false;
        try {
            if (!response.messages().isEmpty()) {
                ReplyReader.Reply reply = reader.read(poll, response.messages(), receivedAt);
                broughtHead = reply.has(Arrival.Kind.HEAD);
                tell((held, actions) -> {
                    polls.learn(reply.queueTimeout(), reply.has(Arrival.Kind.HEAD) || reply.has(Arrival.Kind.PART));
                    if (beforePurge.contains(poll)) {
                        reply.arrivals().forEach(arrival -> arrival.lease().doubt());
                    }
                    held.add(reply.arrivals(), poll.size(), actions);
                });
            } else {
                tell((held, actions) -> held.add(List.of(), poll.size(), actions));
            }
        } finally {
            // Only now may the next poll start: this one's data has left the heap.
            synchronized (lock) {
                polls.ended(poll, false);
                if (poll.call != null) {
                    poll.call.pollEnded(response, broughtHead);
                }
            }
            poll.ended.complete(true);
            advance();
        }
    }

    /** Tells whether time can change anything. */
    boolean needsTick() {
        synchronized (lock) {
            return inbox.needsTick() || runner.hasStoreWork() || calls.stream().anyMatch(call -> call.poll == null);
        }
    }

    /** Forgets what is held, because the queue has been purged or deleted. */
    void emptied() {
        tell((held, actions) -> {
            beforePurge = polls.all();
            held.forgetAll(actions);
        });
    }

    /** Stops polling and puts back what is held, until the next receive. The future ends when SQS has been told. */
    CompletableFuture<?> stop() {
        List<ReceiveCall> waiting;
        List<Poll> open;
        synchronized (lock) {
            stopping = true;
            // With nothing held, a call that is in its poll ends as it would without chunk4j.
            waiting = calls.stream()
                    .filter(call -> call.poll == null || !inbox.isEmpty())
                    .toList();
            waiting.forEach(this::dismiss);
            open = polls.all().stream().filter(poll -> poll.call == null).toList();
        }
        open.stream().filter(poll -> !poll.isBrief()).forEach(Poll::cancel);
        waiting.forEach(call -> call.answer(List.of()));
        // An open poll would also take back what is released.
        CompletableFuture<?> drained = Futures.all(open.stream()
                        .filter(Poll::isBrief)
                        .map(poll -> poll.ended)
                        .toList())
                .orTimeout(DRAIN.toMillis(), TimeUnit.MILLISECONDS);
        return services.after(drained, (done, late) -> {
            open.forEach(Poll::cancel);
            tell((held, actions) -> {
                if (stopping) {
                    held.stop(actions);
                }
            });
            return runner.settled();
        });
    }
}
