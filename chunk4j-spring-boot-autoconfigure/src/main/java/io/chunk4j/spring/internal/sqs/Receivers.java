package io.chunk4j.spring.internal.sqs;

import io.chunk4j.internal.Texts;
import io.chunk4j.internal.report.Pending;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The receivers of all queues in use, one for each queue whichever client it is read by, and the timer that drives them. */
final class Receivers {

    private static final Logger LOG = System.getLogger(Receivers.class.getName());
    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration FORGET_AFTER = Duration.ofHours(25);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(10);

    private final SqsServices services;
    private final Map<String, QueueReceiver> receivers = new ConcurrentHashMap<>();
    private final AtomicBoolean ticking = new AtomicBoolean();

    Receivers(SqsServices services) {
        this.services = services;
    }

    @Nullable
    QueueReceiver find(String url) {
        return receivers.get(url);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // tick logs its own failures.
    QueueReceiver open(SqsPort port, String url) {
        QueueReceiver receiver = receivers.get(url);
        if (receiver != null) {
            return receiver;
        }
        if (!ticking.getAndSet(true)) {
            services.threads()
                    .timer()
                    .scheduleWithFixedDelay(this::tick, TICK.toMillis(), TICK.toMillis(), TimeUnit.MILLISECONDS);
        }
        QueueReceiver created =
                new QueueReceiver(new HeldQueue(QueueAddress.of(url), services, new LeaseCalls(port, url, null)));
        return Objects.requireNonNullElse(receivers.putIfAbsent(url, created), created);
    }

    List<Pending> pending() {
        return receivers.values().stream()
                .flatMap(receiver -> receiver.queue.read(receiver.queue.inbox::pending).stream())
                .toList();
    }

    /** Releases what is held on the queues that were last read by a matching client, and waits for SQS. */
    void stop(Predicate<SqsPort> clients) {
        List<CompletableFuture<Void>> stopping = receivers.values().stream()
                .filter(receiver -> clients.test(receiver.queue.calls().port()))
                .map(QueueReceiver::stop)
                .toList();
        try {
            Futures.await(Futures.all(stopping).orTimeout(STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS));
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Not all held chunks were released; they come back when their visibility timeout ends. Cause: "
                            + e);
        }
    }

    private void tick() {
        receivers.forEach((url, receiver) -> {
            try {
                receiver.tick();
                if (receiver.isUnusedFor(FORGET_AFTER)) {
                    receivers.remove(url, receiver);
                }
            } catch (RuntimeException | OutOfMemoryError e) {
                // Thrown on, it would end the heartbeat of every queue for good.
                LOG.log(Level.ERROR, "The heartbeat failed for " + Texts.quote(url), e);
            }
        });
    }
}
