package io.chunk4j.sqs.internal.receive;

import static java.util.Objects.requireNonNull;

import io.chunk4j.ChunkException;
import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.format.HeadHandle;
import io.chunk4j.sqs.internal.inbox.Arrival;
import io.chunk4j.sqs.internal.inbox.Delivery;
import io.chunk4j.sqs.internal.inbox.Lease;
import io.chunk4j.sqs.internal.inbox.PartData;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.PayloadInfo;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * Makes the messages that were chosen for a call whole, gives them their full visibility timeout, and answers. It runs on
 * a worker, where the caller then converts them.
 */
record DeliveryAssembler(DestinationId destinationId, SqsServices services, InboxOwner inbox) {

    private static final Logger LOG = System.getLogger(DeliveryAssembler.class.getName());

    /** Answers a call. The timeout is the one that its caller expects, or null if that is not known. */
    void deliver(ReceiveCall call, List<Delivery> deliveries, @Nullable Duration timeout) {
        Map<Delivery, Message> whole = new LinkedHashMap<>();
        boolean answered = false;
        try {
            keepInOrder(
                    deliveries,
                    delivery -> stitch(delivery)
                            .map(message -> whole.put(delivery, message) == null)
                            .orElse(false));
            restoreVisibility(call, whole.keySet(), timeout);
            inbox.tell((held, actions) -> {
                List<Delivery> through = keepInOrder(
                        deliveries,
                        delivery -> whole.containsKey(delivery)
                                && held.handedOver(
                                        delivery,
                                        requireNonNull(whole.get(delivery)).body()));
                whole.keySet().retainAll(through);
                deliveries.stream()
                        .filter(delivery -> !through.contains(delivery))
                        .forEach(delivery -> held.failed(delivery, actions));
            });
            answered = call.answer(List.copyOf(whole.values()));
        } catch (RuntimeException | Error e) {
            call.reply.completeExceptionally(e);
        } finally {
            if (!answered) {
                boolean cancelled = call.reply.isCancelled();
                inbox.tell((held, actions) -> deliveries.forEach(delivery -> {
                    if (cancelled) {
                        held.unwanted(delivery, actions);
                    } else {
                        held.failed(delivery, actions);
                    }
                }));
            }
        }
    }

    /** Returns the messages that pass a test. Those behind one that fails in its lane are not even tested. */
    private static List<Delivery> keepInOrder(List<Delivery> deliveries, Predicate<Delivery> test) {
        List<Delivery> through = new ArrayList<>();
        Set<String> closed = new HashSet<>();
        for (Delivery delivery : deliveries) {
            if (!closed.contains(delivery.arrival.lane()) && test.test(delivery)) {
                through.add(delivery);
            } else {
                closed.add(delivery.arrival.lane());
            }
        }
        return through;
    }

    private Optional<Message> stitch(Delivery delivery) {
        Arrival.Chopped head = delivery.arrival.chunk();
        if (head == null) {
            return Optional.of(delivery.arrival.message());
        }
        PayloadInfo info = head.envelope().payload();
        ChunkRuntime runtime = services.runtime();
        try {
            String body = runtime.unpacker()
                    .unpack(
                            destinationId,
                            info,
                            index -> index == 0 ? head.envelope() : part(delivery, head.key(), index),
                            delivery.since(),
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

    private Envelope part(Delivery delivery, PayloadKey key, int index) {
        PartData held = delivery.heldPart(index);
        return (held == null ? services.runtime().store().get(key, index) : held.read())
                .orElseThrow(() -> new ChunkException("Part " + index + " is no longer in the store"));
    }

    private void restoreVisibility(ReceiveCall call, Set<Delivery> whole, @Nullable Duration timeout) {
        Instant now = services.now();
        Map<Lease, Integer> seconds = inbox.ask(held -> {
            Map<Lease, Integer> owed = new LinkedHashMap<>();
            for (Delivery delivery : whole) {
                Duration time = held.handingOver(delivery, timeout);
                if (time != null) {
                    owed.put(delivery.lease(), delivery.lease().seconds(time, now));
                }
            }
            return owed;
        });
        if (!seconds.isEmpty()) {
            Map<Lease, LeaseCalls.Failure> failed =
                    Futures.await(new LeaseCalls(call.connection).setVisibility(seconds));
            inbox.ask(held -> {
                // SQS has started the timeouts by now, and parts must not go back before their head does.
                LeaseCalls.record(seconds, failed, services.now(), services.now());
                failed.keySet().forEach(lease -> lease.loseIfVisible(services.now()));
                return true;
            });
        }
    }
}
