package io.chunk4j.sqs.internal.receive;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.internal.inbox.Arrival;
import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Delivery;
import io.chunk4j.sqs.internal.inbox.Lease;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import software.amazon.awssdk.services.sqs.model.Message;

/** Makes the messages that were chosen for a caller whole, gives them their full visibility timeout, and answers. */
final class DeliveryAssembler {

    private static final Logger LOG = System.getLogger(DeliveryAssembler.class.getName());

    private final HeldQueue queue;
    private final ChunkRuntime runtime;

    DeliveryAssembler(HeldQueue queue) {
        this.queue = queue;
        this.runtime = queue.services.runtime();
    }

    void deliver(ReceiveCall caller, List<Delivery> deliveries) {
        Map<Delivery, Message> messages = new LinkedHashMap<>();
        boolean answered = false;
        try {
            for (Delivery delivery : deliveries) {
                if (follows(delivery, deliveries, messages.keySet())) {
                    whole(delivery).ifPresent(message -> messages.put(delivery, message));
                }
            }
            queue.decide(effects -> {
                deliveries.forEach(delivery -> delivery.lease().passOn());
                keepOnly(messages.keySet(), deliveries, delivery -> !delivery.ended);
            });
            Map<Delivery, Instant> deadlines = restoreVisibility(caller, messages.keySet());
            queue.decide(effects -> {
                keepOnly(messages.keySet(), deliveries, delivery -> !delivery.ended && deadlines.containsKey(delivery));
                deadlines.keySet().retainAll(messages.keySet());
                deadlines.forEach(queue.inbox::handedOver);
                leaveOthers(deliveries, messages.keySet());
            });
            answered = caller.answer(List.copyOf(messages.values()));
        } catch (RuntimeException | Error e) {
            caller.reply.completeExceptionally(e);
        } finally {
            if (!answered) {
                queue.decide(effects -> {
                    leaveOthers(deliveries, messages.keySet());
                    messages.keySet().forEach(delivery -> queue.inbox.abandon(delivery, effects));
                });
            }
        }
    }

    /** One that failed is left to time out, since releasing it would spend its receives within a second. */
    private void leaveOthers(List<Delivery> all, Set<Delivery> through) {
        all.stream()
                .filter(delivery -> !through.contains(delivery))
                .forEach(delivery -> queue.inbox.abandon(delivery, new BrokerActions()));
    }

    /** Removes the messages that fail a test, and those behind them in their lanes. */
    private static void keepOnly(Set<Delivery> through, List<Delivery> all, Predicate<Delivery> test) {
        for (Delivery delivery : all) {
            if (!test.test(delivery) || !follows(delivery, all, through)) {
                through.remove(delivery);
            }
        }
    }

    /** Tells whether everything before a message in its lane has come through. */
    private static boolean follows(Delivery delivery, List<Delivery> all, Set<Delivery> through) {
        return all.subList(0, all.indexOf(delivery)).stream()
                .allMatch(earlier ->
                        through.contains(earlier) || !earlier.arrival.lane().equals(delivery.arrival.lane()));
    }

    private Optional<Message> whole(Delivery delivery) {
        Arrival.Chopped head = delivery.arrival.chunk();
        if (head == null || delivery.payload == null) {
            return Optional.of(delivery.arrival.message());
        }
        PayloadInfo info = head.envelope().payload();
        DestinationId destinationId = queue.address.destinationId();
        try {
            String body = runtime.unpacker()
                    .unpack(
                            destinationId,
                            info,
                            index -> index == 0 ? head.envelope() : part(head.key(), index),
                            delivery.payload.since,
                            head.body()::wholeBody);
            String handle = new HeadHandle(head.key(), info.count() > 1, delivery.lease().handle).format();
            return Optional.of(delivery.arrival.message().toBuilder()
                    .body(body)
                    .receiptHandle(handle)
                    .build());
        } catch (CorruptChunkException e) {
            runtime.reporter()
                    .report(new TransportEvent.Corrupt(destinationId, info.id(), String.valueOf(e.getMessage())));
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Could not stitch payload " + info.id() + " of " + destinationId
                            + "; it will be received again. Cause: " + e);
        }
        return Optional.empty();
    }

    private Envelope part(PayloadKey key, int index) {
        return runtime.store()
                .get(key, index)
                .orElseThrow(() -> new ChunkException("Part " + index + " is no longer in the store"));
    }

    /** Returns when each message becomes visible again, leaving out those whose lease turns out to be lost. */
    private Map<Delivery, Instant> restoreVisibility(ReceiveCall caller, Set<Delivery> whole) {
        Instant now = queue.now();
        Integer asked = caller.request.visibilityTimeout();
        Function<Lease, Duration> owed = lease -> asked == null ? lease.timeout : Duration.ofSeconds(asked);
        List<Lease> worn = whole.stream()
                .map(Delivery::lease)
                .filter(lease -> lease.isWorn(now) || !owed.apply(lease).equals(lease.timeout))
                .toList();
        Set<Lease> lost =
                Futures.await(queue.calls().setVisibility(worn, lease -> lease.seconds(owed.apply(lease), now)));
        Map<Delivery, Instant> deadlines = new LinkedHashMap<>();
        for (Delivery delivery : whole) {
            Lease lease = delivery.lease();
            if (!lost.contains(lease)) {
                deadlines.put(
                        delivery, (worn.contains(lease) ? queue.now() : lease.receivedAt).plus(owed.apply(lease)));
            }
        }
        return deadlines;
    }
}
