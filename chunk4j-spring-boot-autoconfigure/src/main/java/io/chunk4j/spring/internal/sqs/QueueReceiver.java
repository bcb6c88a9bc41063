package io.chunk4j.spring.internal.sqs;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.runtime.Occurrence;
import io.chunk4j.internal.runtime.Policy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/** Answers the receive calls on one queue with whole messages, polling SQS for as long as that takes. */
final class QueueReceiver {

    /** Further polls that run beside the callers' own while chunks flow. */
    private static final int MAX_EXTRA_POLLS = 3;

    /** The heap that one message of a reply can take while the SDK reads it, with a margin. */
    private static final long HEAP_PER_MESSAGE = 16L << 20;

    final HeldQueue queue;

    private final Inbox inbox;
    private final ChunkRuntime runtime;
    private final StoreSync storeSync;
    private final Handover handover;
    private final int pollSize;
    private final int extraPollLimit;
    private final Collection<CompletableFuture<?>> polls = new ConcurrentLinkedQueue<>();

    // Guarded by the queue's lock.
    private final List<Caller> callers = new ArrayList<>();
    private @Nullable Caller latest;
    private int extraPolls;
    private boolean flowing;
    private boolean lastPollFailed;

    private volatile boolean stopped;
    private volatile Instant lastUsed;
    private volatile Duration timeout = Lease.ASSUMED_TIMEOUT;

    QueueReceiver(HeldQueue queue) {
        this.queue = queue;
        this.inbox = queue.inbox;
        this.runtime = queue.services.runtime();
        this.storeSync = new StoreSync(queue, this::advance);
        this.handover = new Handover(queue);
        this.lastUsed = queue.now();
        long affordable = runtime.limits().maxMemory() / HEAP_PER_MESSAGE;
        this.pollSize = (int) Math.max(1, Math.min(MessageSize.MAX_BATCH_ENTRIES, affordable));
        this.extraPollLimit = (int) Math.min(MAX_EXTRA_POLLS, affordable / MessageSize.MAX_BATCH_ENTRIES);
    }

    CompletableFuture<ReceiveMessageResponse> receive(SqsPort port, ReceiveMessageRequest request) {
        Caller caller = new Caller(port, request, queue.now());
        queue.use(new LeaseCalls(
                port, request.queueUrl(), request.overrideConfiguration().orElse(null)));
        touch();
        stopped = false;
        ReceiveMessageRequest firstPoll;
        synchronized (queue) {
            callers.add(caller);
            latest = caller;
            boolean simple = inbox.isEmpty() && !inbox.isFair() && !isPaused();
            firstPoll = simple ? caller.nextPoll(caller.max, false, queue.now()) : null;
            caller.blocked = simple && port.blocks();
        }
        if (firstPoll == null) {
            advance();
        } else {
            poll(port, caller, firstPoll, true);
        }
        return caller.reply;
    }

    /** Gives waiting messages to callers, ends the calls whose time is up, and starts the polls that are needed. */
    void advance() {
        List<Runnable> actions = new ArrayList<>();
        synchronized (queue) {
            Instant now = queue.now();
            boolean paused = isPaused();
            for (Iterator<Caller> each = callers.iterator(); each.hasNext(); ) {
                Caller caller = each.next();
                List<Delivery> taken = caller.reply.isDone() || caller.blocked ? List.of() : inbox.take(caller.max);
                if (caller.reply.isDone() || !taken.isEmpty() || caller.isOver(paused, now)) {
                    each.remove();
                    actions.add(() -> answer(caller, taken));
                } else if (!caller.polling && !paused) {
                    int size = inbox.isFair() || inbox.awaitsChunks() ? pollSize : caller.max;
                    ReceiveMessageRequest request = caller.nextPoll(size, inbox.hasParkedHead(), now);
                    actions.add(() -> poll(caller.port.detached(), caller, request, true));
                }
            }
            Caller model = latest;
            while (model != null && !paused && extraPolls < wantedExtraPolls()) {
                extraPolls++;
                actions.add(() -> poll(
                        model.port.detached(),
                        model,
                        model.furtherPoll(pollSize).build(),
                        false));
            }
        }
        actions.forEach(Runnable::run);
    }

    private int wantedExtraPolls() {
        int forChunks = flowing && !callers.isEmpty() && inbox.awaitsChunks() ? extraPollLimit : 0;
        return Math.max(forChunks, inbox.shouldReadAhead() && !lastPollFailed ? 1 : 0);
    }

    private boolean isPaused() {
        return stopped || inbox.isBackedUp() || !runtime.receiveRate().charge(0).isZero();
    }

    private void answer(Caller caller, List<Delivery> taken) {
        touch();
        // Never on this thread, which may be the timer's: the caller converts the messages on the one that answers.
        if (!queue.inBackground(() -> handover.deliver(caller, taken))) {
            caller.answer(List.of());
        }
    }

    private void poll(SqsPort port, Caller caller, ReceiveMessageRequest request, boolean own) {
        CompletableFuture<ReceiveMessageResponse> poll = port.receive().call(request);
        polls.add(poll);
        if (own) {
            Futures.then(caller.reply, (reply, failure) -> {
                if (caller.reply.isCancelled()) {
                    poll.cancel(true);
                }
            });
        }
        Futures.then(poll, (response, failure) -> {
            polls.removeIf(CompletableFuture::isDone);
            Instant receivedAt = queue.now();
            if (response == null) {
                pollFailed(caller, own, requireNonNull(failure));
            } else if (!(own && bypass(caller, response))
                    && !queue.inBackground(() -> absorb(caller, own, response, receivedAt))) {
                caller.answer(List.of());
            }
        });
    }

    private void pollFailed(Caller caller, boolean own, Throwable failure) {
        boolean unanswered;
        synchronized (queue) {
            flowing = false;
            lastPollFailed = true;
            extraPolls -= own ? 0 : 1;
            unanswered = own && callers.remove(caller);
        }
        if (unanswered && stopped) {
            caller.answer(List.of());
        } else if (unanswered) {
            caller.reply.completeExceptionally(failure);
        }
    }

    /** Hands a reply of ordinary messages straight to its caller, on this thread, if nothing held has a claim on them. */
    private boolean bypass(Caller caller, ReceiveMessageResponse response) {
        List<Message> messages = response.messages();
        if (messages.size() > caller.max || messages.stream().anyMatch(Arrival::isChunk)) {
            return false;
        }
        synchronized (queue) {
            boolean clear = messages.isEmpty()
                    ? inbox.isEmpty() && !caller.hasTimeLeftAfterBriefPoll(queue.now())
                    : messages.stream().allMatch(inbox::canBypass);
            if (!clear || !callers.remove(caller)) {
                return false;
            }
            inbox.bypassed(messages);
        }
        touch();
        caller.answer(response);
        return true;
    }

    private void absorb(Caller caller, boolean own, ReceiveMessageResponse response, Instant receivedAt) {
        try {
            List<Arrival> arrivals = read(caller, response.messages(), receivedAt);
            queue.decide(effects -> {
                inbox.add(arrivals, effects);
                if (stopped) {
                    inbox.releaseAll(effects);
                }
            });
        } finally {
            synchronized (queue) {
                flowing = !response.messages().isEmpty();
                lastPollFailed = false;
                if (own) {
                    caller.pollEnded(response);
                } else {
                    extraPolls--;
                }
            }
            storeSync.wake();
            advance();
        }
    }

    private List<Arrival> read(Caller caller, List<Message> messages, Instant receivedAt) {
        if (messages.isEmpty()) {
            return List.of();
        }
        Integer seconds = caller.request.visibilityTimeout();
        if (seconds == null) {
            seconds = queue.services
                    .catalog()
                    .attributes(caller.port, queue.address.url(), queue.calls().overrides())
                    .number(QueueAttributeName.VISIBILITY_TIMEOUT);
        }
        Duration known = seconds == null ? null : Duration.ofSeconds(seconds);
        timeout = known == null ? Lease.ASSUMED_TIMEOUT : known;
        Policy policy = runtime.policy(queue.address.name());
        return messages.stream()
                .map(message -> Arrival.read(
                        message, new Lease(message, receivedAt, known), queue.address, policy, this::report))
                .toList();
    }

    private void report(Occurrence occurrence) {
        if (occurrence instanceof Occurrence.ChunkReceived chunk) {
            runtime.receiveRate().charge(chunk.wireBytes());
        }
        runtime.reporter().report(occurrence);
    }

    /** Tells the inbox what a caller did with its messages. */
    void update(Consumer<Effects> change) {
        touch();
        queue.decide(change);
        storeSync.wake();
        advance();
    }

    void touch() {
        lastUsed = queue.now();
    }

    /** Renews the leases that are due, and acts on whatever has run out of time. */
    void tick() {
        Instant now = queue.now();
        List<Lease> due = new ArrayList<>();
        queue.decide(effects -> {
            // A listener must finish or extend within its timeout, so twice that without a call means that nobody is
            // receiving.
            if (isUnusedFor(timeout.multipliedBy(2).plusSeconds(10))) {
                inbox.releaseAll(effects);
            }
            queue.services.hint().consider(inbox.ledger, queue.address.place(), runtime.limits(), now);
            due.addAll(inbox.tick(effects));
        });
        if (!due.isEmpty()) {
            Futures.then(
                    queue.calls().setVisibility(due, lease -> lease.renew(now)),
                    (failed, failure) -> requireNonNull(failed).forEach(lease -> lease.retrySoon(queue.now())));
        }
        storeSync.wake();
        advance();
    }

    boolean isUnusedFor(Duration time) {
        return queue.read(() -> callers.isEmpty() && !inbox.hasMessagesOut())
                && lastUsed.plus(time).isBefore(queue.now());
    }

    /** Stops polling and releases what is held, until the next receive. The future ends when SQS has been told. */
    CompletableFuture<Void> stop() {
        stopped = true;
        polls.forEach(poll -> poll.cancel(true));
        queue.decide(inbox::releaseAll);
        List<Caller> waiting;
        synchronized (queue) {
            waiting = List.copyOf(callers);
            callers.clear();
        }
        waiting.forEach(caller -> caller.answer(List.of()));
        return queue.toFinish().isEmpty()
                ? queue.settled()
                : Futures.all(List.of(
                        queue.settled(),
                        CompletableFuture.runAsync(
                                storeSync::finish, queue.services.threads().workers())));
    }
}
