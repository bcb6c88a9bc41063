package io.chunk4j.sqs.internal.inbox;

import static java.util.Objects.requireNonNull;

import io.chunk4j.internal.format.ObjectRef;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.store.PayloadKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * Everything that this instance holds of one queue. Each method takes an event, and adds to {@link BrokerActions} what
 * is to be done about it. Nothing here or beneath does I/O or waits, and time comes from the runtime's clock. It is not
 * thread-safe: its owner calls it under one lock.
 */
public final class Inbox {

    /** SQS starts a timeout before its reply gets here, so a redelivery can seem a little early. */
    private static final Duration CLOCK_SLACK = Duration.ofSeconds(2);

    private static final int MAX_DOWNLOAD_FAILURES = 20;

    private final InboxContext inbox;
    private final PendingPayloads payloads;
    private final DeliveryQueue deliveries;
    private final CallerActivity callers;
    private final Traffic traffic;
    private final StoreKeeper store;
    private final PartMoves moves;
    private final PartKeeper keeper;
    private final ChunkIntake intake;
    private final ReleaseRules releases;
    private final HoldingLimits limits;
    private final SpentObjects spent = new SpentObjects();
    private boolean stopped;

    /** Creates an inbox. The id is random, and tells this one's trails and notes from those of the others. */
    public Inbox(QueueAddress queue, ChunkRuntime runtime, PartSpace space, WaitingShare share, int id) {
        payloads = new PendingPayloads(queue.destinationId(), space);
        deliveries =
                new DeliveryQueue(runtime, share, runtime.policy(queue.name()).fairness());
        callers = new CallerActivity(runtime.clock());
        String self = HexFormat.of().toHexDigits(id);
        traffic = new Traffic(queue.destinationId(), runtime, self);
        inbox = new InboxContext(queue, runtime, self, payloads, deliveries, callers, traffic);
        moves = new PartMoves(inbox);
        store = new StoreKeeper(inbox, space);
        keeper = runtime.store().isDurable() ? store : new BrokerKeeper(inbox, moves);
        intake = new ChunkIntake(inbox, space, moves, keeper);
        releases = new ReleaseRules(inbox, moves);
        limits = new HoldingLimits(inbox, releases, moves);
    }

    public boolean isEmpty() {
        return deliveries.isEmpty()
                && payloads.all().isEmpty()
                && moves.leaving().isEmpty();
    }

    public boolean isUnused() {
        return isEmpty() && spent.isEmpty() && !callers.isCalling();
    }

    /** Tells whether a {@link #tick} can change anything. */
    public boolean needsTick() {
        return !isEmpty() || spent.hasDue(inbox.now());
    }

    /** Tells whether a call can be its own poll, with nothing here to consider. */
    public boolean passesThrough() {
        return isEmpty() && !deliveries.isFair();
    }

    public List<Pending> pending() {
        return payloads.where(payload -> payload.head == null || payload.head.isWaiting()).stream()
                .map(payload -> payload.progress.snapshot())
                .toList();
    }

    // Polls

    /** Tells whether receiving must wait for callers to take what is here. */
    public boolean isPaused() {
        return stopped || deliveries.isBackedUp();
    }

    public PollAdvice advice() {
        return PollAdvice.of(inbox, moves.leaving().size(), keeper);
    }

    /** Lets ordinary messages go straight to the caller, and returns false if something that is held has a claim on them. */
    public boolean bypass(List<Message> messages, @Nullable Duration timeout) {
        if (deliveries.isFair()
                || messages.stream()
                        .anyMatch(message -> deliveries.hasLane(message.messageId())
                                || deliveries.hasLane(Arrival.group(message)))) {
            return false;
        }
        callers.gaveUntracked(inbox.now().plus(timeout == null ? Lease.ASSUMED_TIMEOUT : timeout));
        traffic.partsAhead = 0;
        if (!payloads.all().isEmpty()) {
            messages.forEach(traffic::observe);
        }
        return true;
    }

    /** Notes that SQS has refused a poll for the number in flight, and tells whether what is held may be the reason. */
    public boolean reachedInFlightLimit() {
        traffic.yieldUntil = inbox.now().plusMillis(500);
        return !payloads.all().isEmpty();
    }

    /** Takes the messages of one reply from SQS, whose poll asked for so many. */
    public void add(List<Arrival> arrivals, int asked, BrokerActions actions) {
        traffic.observe(arrivals, asked, actions);
        // SQS gave these again, so their earlier leases are over, and so are those of whatever waited behind them.
        arrivals.forEach(arrival -> forgetEarlierReceive(arrival, arrivals, actions));
        Set<String> closedLanes = new HashSet<>();
        Set<PendingPayload> touched = new LinkedHashSet<>();
        for (Arrival arrival : arrivals) {
            // What follows a refused message in its FIFO group must not overtake it, so it is left to time out as well.
            if (closedLanes.contains(arrival.lane())) {
                actions.warnings.add(
                        "Message " + arrival.lease().messageId + " on "
                                + inbox.queue().destinationId()
                                + " is left to time out, which spends a receive: it must not overtake a refused message of its group");
            } else if (!add(arrival, touched, actions)) {
                closedLanes.add(arrival.lane());
            }
        }

        // After the whole reply, which may have the head of a part that a note asks for.
        arrivals.stream().filter(arrival -> arrival.kind() == Arrival.Kind.NOTE).forEach(note -> hear(note, actions));
        touched.forEach(payload -> keeper.review(payload, actions));
        limits.trim(actions);
        if (stopped) {
            limits.releaseAll(actions);
        }
    }

    private boolean add(Arrival arrival, Set<PendingPayload> touched, BrokerActions actions) {
        switch (arrival.kind()) {
            case ORDINARY -> deliveries.add(arrival, null);
            case NOTE -> actions.delete.add(arrival.lease());
            case CANCELLATION -> {
                actions.delete.add(arrival.lease());
                finish(arrival.chopped().key(), true, actions);
            }
            case HEAD, PART, LATE -> {
                PayloadKey key = arrival.chopped().key();
                if (arrival.kind() == Arrival.Kind.LATE || payloads.hasJustFinished(key)) {
                    actions.delete.add(arrival.lease());
                    actions.reports.add(
                            new TransportEvent.Duplicate(inbox.queue().destinationId(), key.payloadId()));
                    return true;
                }

                PendingPayload payload = intake.add(arrival, actions);
                if (payload == null) {
                    return false;
                }
                touched.add(payload);
            }
            case REFUSED -> {
                return false;
            }
        }
        return true;
    }

    private void hear(Arrival arrival, BrokerActions actions) {
        Note note = requireNonNull(Note.of(arrival.message()));
        // A note that cannot be deleted must not move parts each time that it comes back.
        if (!note.wanted().isEmpty() && arrival.lease().receives <= 2) {
            traffic.sawInstance(note.sender(), actions);
            keeper.heard(note, actions);
            String destination = arrival.chopped().key().destination();
            note.wanted().stream()
                    .filter(id -> !note.sender().equals(inbox.self())
                            && moves.maySend()
                            && payloads.hasJustFinished(new PayloadKey(destination, id)))
                    .forEach(actions.cancel::add);
        }
    }

    private void forgetEarlierReceive(Arrival arrival, List<Arrival> reply, BrokerActions actions) {
        Delivery earlier = deliveries.find(arrival);
        PendingPayload payload = earlier == null && arrival.kind() == Arrival.Kind.HEAD
                ? payloads.get(arrival.chopped().key())
                : null;
        if (payload != null && payload.head != null && payload.head.mayBeVisibleBy(inbox.now())) {
            // A prompt redrive brings the head back under a new id.
            earlier = payload.head;
        }
        if (earlier == null
                || !(earlier.isWaiting()
                        || earlier.payload == null
                        || earlier.mayBeVisibleBy(inbox.now().plus(CLOCK_SLACK)))) {
            return;
        }
        releases.receivedAgain(earlier, reply, actions);
    }

    // Callers

    public void callStarted() {
        stopped = false;
        callers.callStarted();
    }

    public void callEnded() {
        callers.callEnded();
    }

    /** Returns up to {@code max} messages for a call. Each must then be {@link #handedOver}, {@link #failed}, {@link #unwanted} or made to {@link #awaitBucket}. */
    public List<Delivery> take(int max, boolean asStream) {
        return deliveries.take(max, asStream);
    }

    /**
     * Has messages that were taken wait for their bucket, and returns them. One that keeps failing while its bucket answers does
     * not wait, and nor does what is behind it.
     *
     * @param unreachable those of them whose own download has failed; the others are behind one in its lane
     */
    public List<Delivery> awaitBucket(List<Delivery> taken, Set<Delivery> unreachable) {
        Set<String> hopeless = new HashSet<>();
        List<Delivery> waiting = new ArrayList<>();
        for (Delivery delivery : taken) {
            if (unreachable.contains(delivery) && ++delivery.downloadFailures > MAX_DOWNLOAD_FAILURES) {
                hopeless.add(delivery.arrival.lane());
            }
            if (!hopeless.contains(delivery.arrival.lane())) {
                waiting.add(delivery);
            }
        }
        deliveries.putBack(waiting);
        return waiting;
    }

    /** Ends a whole message's renewals, and returns the timeout to give it first, or null if its own will do. */
    public @Nullable Duration handingOver(Delivery delivery, @Nullable Duration callersTimeout) {
        if (delivery.state != Delivery.State.STITCHING) {
            return null;
        }
        delivery.state = Delivery.State.HANDING_OVER;
        return delivery.lease().owed(callersTimeout, inbox.now());
    }

    /** Gives a message to its caller until its lease ends, and returns false if it is not this instance's any more. */
    public boolean handedOver(Delivery delivery, String body, @Nullable SpooledPayload spooled) {
        if (delivery.state != Delivery.State.HANDING_OVER || delivery.lease().isLost()) {
            return false;
        }
        delivery.state = Delivery.State.WITH_CALLER;
        delivery.deadline = delivery.lease().hiddenUntil();
        delivery.spooled = spooled;
        delivery.lease().renewInTime(inbox.now());
        if (delivery.memory != null && spooled == null && !callers.listenersReport()) {
            delivery.memory.closeWith(body);
        }
        return true;
    }

    /** Leaves a message that could not be handed over to time out. A release would spend its receives within a second. */
    public void failed(Delivery delivery, BrokerActions actions) {
        releases.leaveToTimeOut(delivery, "it, or an earlier message of its group, could not be stitched", actions);
    }

    /** Deletes a message that turns out to have been delivered as another copy. */
    public void duplicate(Delivery delivery, BrokerActions actions) {
        actions.delete.add(delivery.lease());
        releases.end(delivery);
    }

    /** Releases a message whose call has been cancelled. */
    public void unwanted(Delivery delivery, BrokerActions actions) {
        releases.release(delivery, "its receive call was cancelled", actions);
    }

    /** Notes that a caller is deleting messages or changing their visibility, and tells whether it has any that are followed here. */
    public boolean acknowledging() {
        callers.acknowledged();
        return deliveries.hasMessagesOut();
    }

    public void deleted(String handle, BrokerActions actions) {
        HeadHandle head = HeadHandle.parse(handle);
        if (head != null) {
            ObjectRef object = head.object();
            // A shared store then tells the holder of a duplicate why its object is gone.
            finish(head.key(), head.hasParts() || object != null, actions);
            if (object != null && inbox.runtime().buckets().allowed().buckets().contains(object.bucket())) {
                spent.add(object, inbox.runtime().deleteObjectsAfter(), inbox.now(), actions);
                if (stopped) {
                    spent.deleteAll(actions);
                }
            }
        }
        ifFollowed(handle, releases::end);
        deliveries.closeFiles(actions);
    }

    /** Notes a change before it is sent, because a poll can bring the message back before SQS has answered. */
    public boolean visibilityChanging(String handle, int seconds) {
        return ifFollowed(handle, delivery -> {
            delivery.asStream = false;
            delivery.askedDeadline = inbox.now().plusSeconds(seconds);
        });
    }

    public void visibilityChanged(String handle, int seconds, BrokerActions actions) {
        deliveries.withHandle(handle).ifPresent(delivery -> {
            delivery.deadline = inbox.now().plusSeconds(seconds);
            if (seconds == 0) {
                releases.takeBack(delivery, true, actions);
            }
        });
    }

    public boolean listenerStarted(String handle) {
        callers.listenerStarted(handle);
        return ifFollowed(handle, delivery -> delivery.inListener = true);
    }

    /** Returns the payload of a message that a caller has, if it is on disk. */
    public Optional<SpooledPayload> spooled(String handle) {
        return deliveries.withHandle(handle).map(delivery -> delivery.spooled);
    }

    /** Returns whether that may have freed memory or a slot. */
    public boolean listenerEnded(String handle, boolean succeeded) {
        callers.listenerEnded(handle);
        return ifFollowed(handle, delivery -> deliveries.listenerEnded(delivery, succeeded));
    }

    private boolean ifFollowed(String handle, Consumer<Delivery> change) {
        Optional<Delivery> delivery = deliveries.withHandle(handle);
        delivery.ifPresent(change);
        return delivery.isPresent();
    }

    /** Deletes what is held of a payload that needs no delivery any more. */
    private void finish(PayloadKey key, boolean mayBeInStore, BrokerActions actions) {
        PendingPayload payload = payloads.get(key);
        if (payload != null) {
            payload.leases().forEach(actions.delete::add);
            payload.spareHeads.clear();
            payload.parts().forEach(part -> payloads.discard(payload, part, actions));
            // A head that a caller has is deleted by that caller.
            if (payload.head != null && payload.head.isWaiting()) {
                actions.delete.add(payload.head.lease());
                releases.end(payload.head);
            }
        }
        payloads.markFinished(key, actions);
        if (mayBeInStore && keeper.usesStore()) {
            actions.finishInStore.add(key);
        }
    }

    // The outcomes of actions

    public void sentAgain(Part part, BrokerActions actions) {
        moves.sent(part, actions);
        actions.reports.add(new TransportEvent.PartPassed(inbox.queue().destinationId(), part.key.payloadId(), true));
    }

    public void notSentAgain(Part part, PartMoves.Failure failure, BrokerActions actions) {
        if (!moves.leaving().contains(part)) {
            // The queue has been purged meanwhile.
            actions.discard.add(requireNonNull(part.data));
            return;
        }
        if (payloads.hasJustFinished(part.key)) {
            moves.sent(part, actions);
            return;
        }
        moves.notSent(part, failure);
        intake.takeBack(part, actions);
        if (stopped) {
            limits.releaseAll(actions);
        } else if (failure == PartMoves.Failure.DATA_LOST) {
            notKept(part, actions);
        }
    }

    /** Notes that a round of notes has been sent, or has failed. */
    public void notesSent() {
        keeper.notesSent();
    }

    public void sendDenied(String cause, BrokerActions actions) {
        moves.denied(cause, actions);
    }

    /** Puts back a part whose data the local store did not take, or has lost. */
    public void notKept(Part part, BrokerActions actions) {
        PendingPayload payload = payloads.holderOf(part);
        if (payload != null && (payload.head == null || payload.head.isWaiting())) {
            moves.turnAway(payload, part, actions);
        }
    }

    // The durable store

    /** Returns the part of the inbox that the writer and the watcher of the store deal with. */
    public StoreKeeper store() {
        return store;
    }

    public void finishedInStore(PayloadKey key, BrokerActions actions) {
        finish(key, false, actions);
    }

    // Time, and the end

    public void tick(BrokerActions actions) {
        if (callers.isCalling() && !isPaused()) {
            traffic.listen();
        }
        limits.tick(actions);
        intake.admitWaiting(actions);
        keeper.tick(actions);
        deliveries.tick(actions);
        Instant now = inbox.now();
        spent.deleteDue(now, actions);
        Stream.of(
                        deliveries.renewable(),
                        payloads.all().stream().flatMap(PendingPayload::leases),
                        moves.leaving().stream().flatMap(part -> part.leases().stream()))
                .flatMap(Function.identity())
                .forEach(lease -> lease.renewIfDue(now, actions));
    }

    /** Puts back everything that no caller has, and whatever else arrives before the next call. */
    public void stop(BrokerActions actions) {
        stopped = true;
        limits.releaseAll(actions);
        spent.deleteAll(actions);
        deliveries.closeFiles(actions);
    }

    /** Forgets everything, because the queue has been purged or deleted. */
    public void forgetAll(BrokerActions actions) {
        Stream.concat(deliveries.waiting().stream(), deliveries.out().stream()).forEach(releases::end);
        for (PendingPayload payload : List.copyOf(payloads.all())) {
            payload.parts().forEach(part -> payloads.discard(payload, part, actions));
        }
        moves.leaving().clear();
    }
}
