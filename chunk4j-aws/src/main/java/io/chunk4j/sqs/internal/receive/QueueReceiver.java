package io.chunk4j.sqs.internal.receive;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.inbox.Arrival;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Delivery;
import io.chunk4j.sqs.internal.inbox.Inbox;
import io.chunk4j.sqs.internal.inbox.Lease;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** Answers the receive calls on one queue with whole messages, polling SQS for as long as that takes. */
final class QueueReceiver {

    final HeldQueue queue;

    private final Inbox inbox;
    private final ChunkRuntime runtime;
    private final StoreSync storeSync;
    private final DeliveryAssembler handover;
    private final LeaseRenewer heartbeat;

    // Guarded by the queue's lock.
    private final List<ReceiveCall> callers = new ArrayList<>();
    private final PollPlanner polls;

    private volatile boolean stopped;
    private volatile Instant lastUsed;
    private volatile Duration timeout = Lease.ASSUMED_TIMEOUT;

    QueueReceiver(HeldQueue queue) {
        this.queue = queue;
        this.inbox = queue.inbox;
        this.runtime = queue.services.runtime();
        this.storeSync = new StoreSync(queue, this::advance);
        this.handover = new DeliveryAssembler(queue);
        this.heartbeat = new LeaseRenewer(queue);
        this.polls = new PollPlanner(inbox, runtime.limits().maxMemory());
        this.lastUsed = queue.now();
    }

    CompletableFuture<ReceiveMessageResponse> receive(SqsPort port, ReceiveMessageRequest request) {
        ReceiveCall caller = new ReceiveCall(port, request, queue.now());
        queue.use(new LeaseCalls(
                port, request.queueUrl(), request.overrideConfiguration().orElse(null)));
        touch();
        stopped = false;
        Poll first;
        synchronized (queue) {
            callers.add(caller);
            polls.modelOn(caller);
            first = inbox.isEmpty() && !inbox.isFair() && !isPaused() ? polls.first(caller, queue.now()) : null;
        }
        Futures.then(caller.reply, (reply, failure) -> {
            if (failure instanceof CancellationException) {
                advance();
            }
        });
        if (first == null) {
            advance();
        } else {
            start(first);
        }
        return caller.reply;
    }

    /** Gives waiting messages to callers, ends the calls whose time is up, and starts the polls that are needed. */
    void advance() {
        List<Runnable> actions = new ArrayList<>();
        synchronized (queue) {
            Instant now = queue.now();
            boolean paused = isPaused();
            for (ReceiveCall caller : List.copyOf(callers)) {
                if (caller.reply.isDone()) {
                    if (caller.poll != null) {
                        actions.add(caller.poll::cancel);
                    }
                    dismiss(caller);
                    continue;
                }
                List<Delivery> taken = caller.blocked ? List.of() : inbox.take(caller.max);
                if (!taken.isEmpty() || caller.isOver(paused, now)) {
                    dismiss(caller);
                    actions.add(() -> answer(caller, taken));
                }
            }
            if (!paused) {
                polls.next(callers, now).forEach(poll -> actions.add(() -> start(poll)));
            }
        }
        actions.forEach(Runnable::run);
    }

    private void dismiss(ReceiveCall caller) {
        callers.remove(caller);
        if (caller.poll != null) {
            caller.poll.caller = null;
        }
    }

    private boolean isPaused() {
        return stopped || inbox.isBackedUp() || !runtime.receiveRate().charge(0).isZero();
    }

    private void answer(ReceiveCall caller, List<Delivery> taken) {
        touch();
        // Never on this thread, which may be the timer's: the caller converts the messages on the one that answers.
        if (!queue.inBackground(() -> handover.deliver(caller, taken))) {
            caller.answer(List.of());
        }
    }

    private void start(Poll poll) {
        Futures.then(poll.start(), (response, failure) -> {
            Instant receivedAt = queue.now();
            if (response == null) {
                failed(poll, requireNonNull(failure));
            } else if (!bypass(poll, response) && !queue.inBackground(() -> absorb(poll, response, receivedAt))) {
                failed(poll, new ChunkException("Nothing was received: chunk4j has been shut down"));
            }
        });
    }

    private void failed(Poll poll, Throwable failure) {
        ReceiveCall caller;
        synchronized (queue) {
            polls.ended(poll, null);
            caller = poll.caller;
            callers.remove(caller);
        }
        if (caller != null) {
            caller.reply.completeExceptionally(failure);
        }
    }

    /** Hands a reply of ordinary messages straight to its caller, on this thread, if nothing held has a claim on them. */
    private boolean bypass(Poll poll, ReceiveMessageResponse response) {
        List<Message> messages = response.messages();
        if (messages.stream().anyMatch(Arrival::isChunk)) {
            return false;
        }
        ReceiveCall caller;
        synchronized (queue) {
            caller = poll.caller;
            if (caller == null || messages.size() > caller.max) {
                return false;
            }
            boolean clear = messages.isEmpty()
                    ? inbox.isEmpty() && !caller.hasTimeLeftAfterBriefPoll(queue.now())
                    : messages.stream().allMatch(inbox::canBypass);
            if (!clear) {
                return false;
            }
            dismiss(caller);
            polls.bypassed(poll);
            inbox.bypassed(messages);
        }
        touch();
        caller.answer(response);
        return true;
    }

    private void absorb(Poll poll, ReceiveMessageResponse response, Instant receivedAt) {
        try {
            List<Arrival> arrivals = read(poll, response.messages(), receivedAt);
            queue.decide(effects -> {
                inbox.add(arrivals, effects);
                if (stopped) {
                    inbox.releaseAll(effects);
                }
            });
        } finally {
            synchronized (queue) {
                polls.ended(poll, response);
                if (poll.caller != null) {
                    poll.caller.pollEnded(response);
                }
            }
            storeSync.wake();
            advance();
        }
    }

    private List<Arrival> read(Poll poll, List<Message> messages, Instant receivedAt) {
        if (messages.isEmpty()) {
            return List.of();
        }
        Integer seconds = poll.request.visibilityTimeout();
        if (seconds == null) {
            seconds = queue.services
                    .catalog()
                    .attributes(poll.port, queue.address.url(), queue.calls().overrides())
                    .number(QueueAttributeName.VISIBILITY_TIMEOUT);
        }
        Duration known = seconds == null ? null : Duration.ofSeconds(seconds);
        timeout = known == null ? Lease.ASSUMED_TIMEOUT : known;
        messages.stream()
                .filter(Arrival::isChunk)
                .forEach(chunk -> runtime.receiveRate().charge(chunk.body().length()));
        Policy policy = runtime.policy(queue.address.name());
        return messages.stream()
                .map(message -> Arrival.read(
                        message,
                        new Lease(message, receivedAt, known),
                        queue.address,
                        policy,
                        queue.services.runtime().unpacker(),
                        this::report))
                .toList();
    }

    private void report(TransportEvent event) {
        runtime.reporter().report(event);
    }

    /** Tells the inbox what a caller did with its messages. */
    void update(Consumer<BrokerActions> change) {
        touch();
        queue.decide(change);
        storeSync.wake();
        advance();
    }

    void touch() {
        lastUsed = queue.now();
    }

    /** Acts on the passing of time. */
    void tick() {
        queue.decide(effects -> {
            // A listener must finish or extend within its timeout, so twice that without a call means that nobody is
            // receiving.
            if (isUnusedFor(timeout.multipliedBy(2).plusSeconds(10))) {
                inbox.releaseAll(effects);
            }
        });
        heartbeat.beat();
        storeSync.wake();
        advance();
    }

    boolean isUnusedFor(Duration time) {
        return queue.read(() -> callers.isEmpty() && !inbox.hasMessagesOut())
                && lastUsed.plus(time).isBefore(queue.now());
    }

    /** Stops polling and releases what is held, until the next receive. The future ends when SQS has been told. */
    CompletableFuture<Void> stop() {
        List<ReceiveCall> waiting;
        List<Poll> open;
        synchronized (queue) {
            stopped = true;
            waiting = List.copyOf(callers);
            waiting.forEach(this::dismiss);
            open = polls.all();
        }
        open.forEach(Poll::cancel);
        queue.decide(inbox::releaseAll);
        waiting.forEach(caller -> caller.answer(List.of()));
        return queue.toFinish().isEmpty()
                ? queue.settled()
                : Futures.all(List.of(
                        queue.settled(),
                        CompletableFuture.runAsync(
                                storeSync::finish, queue.services.threads().workers())));
    }
}
