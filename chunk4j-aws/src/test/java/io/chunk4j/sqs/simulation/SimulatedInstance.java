package io.chunk4j.sqs.simulation;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Limits;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.sqs.internal.inbox.Arrival;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Delivery;
import io.chunk4j.sqs.internal.inbox.Inbox;
import io.chunk4j.sqs.internal.inbox.Lease;
import io.chunk4j.sqs.internal.inbox.PartData;
import io.chunk4j.sqs.internal.inbox.PartSpace;
import io.chunk4j.sqs.internal.inbox.PollAdvice;
import io.chunk4j.sqs.internal.inbox.WaitingShare;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * One consumer: the real {@link Inbox}, with its actions carried out on a {@link SimulatedQueue}, under a container that
 * keeps one call open while any of its ten listeners is free.
 */
final class SimulatedInstance implements AutoCloseable {

    private static final int LISTENERS = 10;

    private final Fleet fleet;
    private final Timeline time;
    private final SimulatedQueue queue;
    private final ChunkRuntime runtime;
    private final Inbox inbox;
    private boolean alive = true;
    private boolean stopping;
    private boolean calling;
    private int running;
    private int ownPolls;
    private int extraPolls;

    SimulatedInstance(Fleet fleet) {
        this.fleet = fleet;
        this.time = fleet.time;
        this.queue = fleet.queue;
        Limits limits = new Limits(Duration.ofMinutes(5), 10_000, 1 << 30, 0, Path.of("unused"), 10, 0, 0)
                .withAbandonAfter(Fleet.ABANDON_AFTER);
        runtime = new ChunkRuntime(limits, name -> Policy.DEFAULT, Retention.DEFAULT, () -> null, time.clock.asClock());
        inbox = new Inbox(
                fleet.address,
                runtime,
                new PartSpace(runtime.localStore().capacity()),
                new WaitingShare(limits.waitingMemory()),
                time.random.nextInt());
        time.after(time.random.nextInt(100), this::tick);
    }

    /** Dies at once, as under {@code kill -9}. */
    @Override
    public void close() {
        alive = false;
        runtime.close();
    }

    /** Stops calling, lets its polls end, and puts back what it holds. */
    void shutDown() {
        stopping = true;
        if (calling) {
            calling = false;
            inbox.callEnded();
        }
        if (ownPolls + extraPolls + running > 0) {
            time.after(100, this::shutDown);
        } else {
            decide(inbox::stop);
            time.after(25_000, this::close);
        }
    }

    private void tick() {
        if (alive) {
            decide(inbox::tick);
            time.after(100, this::tick);
        }
    }

    private void decide(Consumer<BrokerActions> event) {
        if (!alive) {
            return;
        }
        BrokerActions actions = new BrokerActions();
        event.accept(actions);
        carryOut(actions);
        advance();
    }

    private void advance() {
        if (stopping) {
            return;
        }
        while (running < LISTENERS) {
            if (!calling) {
                calling = true;
                inbox.callStarted();
            }
            List<Delivery> taken = inbox.take(LISTENERS - running, false);
            if (taken.isEmpty()) {
                break;
            }
            calling = false;
            inbox.callEnded();
            Map<String, Long> laneFreeAt = new HashMap<>();
            taken.forEach(delivery ->
                    listen(delivery, laneFreeAt.merge(delivery.arrival.lane(), fleet.listenerMillis, Long::sum)));
        }
        PollAdvice advice = inbox.advice();
        if (inbox.isPaused() || advice.holdBack()) {
            return;
        }
        if (calling && ownPolls == 0) {
            ownPolls++;
            poll(Math.max(LISTENERS - running, advice.readAhead()), advice.brief() ? 1000 : 10_000, () -> ownPolls--);
        }
        for (; extraPolls < advice.extraPolls(); extraPolls++) {
            poll(advice.readAhead(), 1000, () -> extraPolls--);
        }
    }

    private void poll(int size, long waitMillis, Runnable ended) {
        request(() -> queue.receive(
                size,
                waitMillis,
                messages -> reply(actions -> {
                    ended.run();
                    inbox.add(
                            messages.stream()
                                    .map(message -> Arrival.read(
                                            message,
                                            new Lease(
                                                    message,
                                                    time.clock.instant(),
                                                    SimulatedQueue.TIMEOUT,
                                                    fleet.maxReceiveCount),
                                            fleet.address,
                                            false,
                                            runtime))
                                    .toList(),
                            size,
                            actions);
                    if (calling && ownPolls == 0 && messages.isEmpty()) {
                        calling = false;
                        inbox.callEnded();
                    }
                })));
    }

    private void listen(Delivery delivery, long millis) {
        Arrival.Chopped head = delivery.arrival.chunk();
        String body = head == null
                ? delivery.arrival.message().body()
                : runtime.unpacker()
                        .unpack(
                                fleet.address.destinationId(),
                                head.envelope().manifest(),
                                index -> index == 0
                                        ? head.envelope()
                                        : delivery.heldPart(index).read().orElseThrow(),
                                delivery.since(),
                                head.body()::wholeBody);
        Lease lease = delivery.lease();
        Duration owed = inbox.handingOver(delivery, SimulatedQueue.TIMEOUT);
        if (owed != null && queue.changeVisibility(lease.handle, (int) owed.toSeconds())) {
            lease.confirm(time.clock.instant().plus(owed));
        }
        if (!inbox.handedOver(delivery, body, null)) {
            throw new AssertionError("A lease was lost");
        }
        String handle = head == null ? lease.handle : new HeadHandle(head.key(), true, null, lease.handle).format();
        boolean succeeds = fleet.delivered(body);
        running++;
        inbox.listenerStarted(handle);
        time.after(
                millis,
                () -> decide(actions -> {
                    inbox.listenerEnded(handle, succeeds);
                    request(() -> {
                        boolean deleted = succeeds && queue.delete(lease.handle);
                        reply(later -> {
                            running--;
                            if (deleted) {
                                inbox.acknowledging();
                                inbox.deleted(handle, later);
                            }
                        });
                    });
                }));
    }

    private void carryOut(BrokerActions actions) {
        actions.discard.forEach(PartData::discard);
        actions.keep.keySet().forEach(PartData::keep);
        actions.markFinished.forEach(runtime.localStore()::finish);
        fleet.warnings.addAll(actions.warnings);
        if (!actions.delete.isEmpty()) {
            request(() -> actions.delete.forEach(lease -> queue.delete(lease.handle)));
        }
        if (!actions.release.isEmpty() || !actions.releaseLater.isEmpty()) {
            request(() -> {
                actions.release.forEach(lease -> queue.changeVisibility(lease.handle, 0));
                actions.releaseLater.forEach((lease, seconds) -> queue.changeVisibility(lease.handle, seconds));
            });
        }
        // At once, since the real receiver lets no other change overtake a renewal.
        actions.renew.forEach((lease, seconds) -> {
            if (queue.changeVisibility(lease.handle, seconds)) {
                lease.confirm(time.clock.instant().plusSeconds(seconds));
            } else {
                lease.lose();
            }
        });
        for (BrokerActions.Resend resend : actions.resend) {
            String body = resend.data().read().orElseThrow().toText();
            request(() -> {
                queue.send(body, null, resend.trail().toAttributes());
                reply(later -> inbox.sentAgain(resend.part(), later));
            });
        }
        sendNotes(actions.notes);
        actions.cancel.forEach(id -> request(() -> queue.send(Note.cancellation(id), null, Map.of())));
    }

    private void sendNotes(List<Note> notes) {
        if (!notes.isEmpty()) {
            request(() -> {
                queue.send(Note.newBody(), null, notes.get(0).toAttributes());
                reply(later -> {
                    if (notes.size() == 1) {
                        inbox.notesSent();
                    }
                    sendNotes(notes.subList(1, notes.size()));
                });
            });
        }
    }

    private void request(Runnable atSqs) {
        time.after(fleet.latency(), atSqs);
    }

    private void reply(Consumer<BrokerActions> event) {
        time.after(fleet.latency(), () -> decide(event));
    }
}
