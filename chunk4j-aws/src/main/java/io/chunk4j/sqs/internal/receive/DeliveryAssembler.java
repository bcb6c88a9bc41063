package io.chunk4j.sqs.internal.receive;

import static java.util.Objects.requireNonNull;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.sqs.internal.inbox.Delivery;
import io.chunk4j.sqs.internal.inbox.Lease;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * Makes the messages that were chosen for a call whole, gives them their full visibility timeout, and answers. It runs on
 * a worker, where the caller then converts them.
 */
record DeliveryAssembler(DestinationId destinationId, SqsServices services, InboxOwner inbox) {

    /** Answers a call. The timeout is the one that its caller expects, or null if that is not known. */
    void deliver(ReceiveCall call, List<Delivery> taken, @Nullable Duration timeout) {
        List<Delivery> deliveries = new ArrayList<>(taken);
        Map<Delivery, Stitch> stitches = new ConcurrentHashMap<>();
        boolean answered = false;
        try {
            stitchAll(taken, stitches);
            deliveries.removeAll(awaitBucket(taken, stitches));
            List<Delivery> whole =
                    keepInOrder(deliveries, delivery -> outcome(stitches, delivery) == Stitch.Outcome.WHOLE);
            restoreVisibility(call, whole, timeout);
            List<Message> messages = new ArrayList<>();
            inbox.tell((held, actions) -> {
                List<Delivery> through = keepInOrder(deliveries, delivery -> {
                    Stitch stitch = stitches.get(delivery);
                    return stitch != null
                            && whole.contains(delivery)
                            && held.handedOver(delivery, stitch.whole().body(), stitch.spooled());
                });
                for (Delivery delivery : deliveries) {
                    if (through.contains(delivery)) {
                        messages.add(requireNonNull(stitches.remove(delivery)).whole());
                    } else if (outcome(stitches, delivery) == Stitch.Outcome.DUPLICATE) {
                        held.duplicate(delivery, actions);
                    } else {
                        held.failed(delivery, actions);
                    }
                }
            });
            answered = call.answer(messages);
        } catch (RuntimeException | Error e) {
            call.reply.completeExceptionally(e);
        } finally {
            stitches.values().forEach(Stitch::discard);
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

    /** Downloads run side by side. The rest is stitched here, and not at all behind a failure in its lane. */
    private void stitchAll(List<Delivery> taken, Map<Delivery, Stitch> stitches) {
        Consumer<Delivery> stitch =
                delivery -> stitches.put(delivery, Stitch.of(delivery, destinationId, services.runtime()));
        Map<Delivery, CompletableFuture<?>> downloads = new HashMap<>();
        taken.stream()
                .skip(1)
                .filter(Delivery::hasObject)
                .forEach(delivery -> downloads.put(
                        delivery,
                        CompletableFuture.runAsync(
                                () -> stitch.accept(delivery),
                                services.threads().workers())));
        try {
            keepInOrder(taken, delivery -> {
                CompletableFuture<?> download = downloads.get(delivery);
                if (download == null) {
                    stitch.accept(delivery);
                } else {
                    download.join();
                }
                return outcome(stitches, delivery) == Stitch.Outcome.WHOLE;
            });
        } finally {
            Futures.all(downloads.values()).handle((done, failure) -> true).join();
        }
    }

    private static Stitch.Outcome outcome(Map<Delivery, Stitch> stitches, Delivery delivery) {
        Stitch stitch = stitches.get(delivery);
        return stitch == null ? Stitch.Outcome.FAILED : stitch.outcome();
    }

    /** Gives the inbox back, and returns, the messages whose bucket is down and those behind them. That spends no receive. */
    private List<Delivery> awaitBucket(List<Delivery> taken, Map<Delivery, Stitch> stitches) {
        Map<String, Stitch.Outcome> firstMiss = new HashMap<>();
        Set<Delivery> unreachable = new HashSet<>();
        List<Delivery> blocked = new ArrayList<>();
        for (Delivery delivery : taken) {
            Stitch.Outcome own = outcome(stitches, delivery);
            if (own != Stitch.Outcome.WHOLE
                    && firstMiss.putIfAbsent(delivery.arrival.lane(), own) == null
                    && own == Stitch.Outcome.BUCKET_DOWN) {
                unreachable.add(delivery);
            }
            if (firstMiss.get(delivery.arrival.lane()) == Stitch.Outcome.BUCKET_DOWN) {
                blocked.add(delivery);
            }
        }
        return blocked.isEmpty() ? blocked : inbox.ask(held -> held.awaitBucket(blocked, unreachable));
    }

    private void restoreVisibility(ReceiveCall call, List<Delivery> whole, @Nullable Duration timeout) {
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
