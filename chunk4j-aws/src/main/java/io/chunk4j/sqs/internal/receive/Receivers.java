package io.chunk4j.sqs.internal.receive;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.pipeline.SpooledPayload;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.sqs.internal.inbox.Inbox;
import io.chunk4j.sqs.internal.inbox.PartSpace;
import io.chunk4j.sqs.internal.inbox.WaitingShare;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Stream;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;

/**
 * The receivers of all queues in use, one for each queue and identity, and the timer that drives them. Any thread may
 * call it. The timer only hands each tick to a worker, so that no queue can hold up another's renewals.
 */
public final class Receivers {

    /** No message has an attribute of this name, so asking for it changes nothing at SQS. */
    public static final String AS_STREAM = "chunk4j.as-stream";

    private static final Logger LOG = System.getLogger(Receivers.class.getName());
    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration FORGET_AFTER = Duration.ofHours(1);

    /** Parts with no receive left are sent again before the end, which takes longer than a release. */
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(25);

    private record Entry(Connection.Identity identity, QueueReceiver receiver, Instant openedAt) {}

    private final SqsServices services;

    /** By queue URL. The lists are replaced, never changed. */
    private final Map<String, List<Entry>> receivers = new ConcurrentHashMap<>();

    private final AtomicBoolean ticking = new AtomicBoolean();

    public Receivers(ChunkRuntime runtime, QueueCatalog catalog, SqsThreads threads) {
        this.services = new SqsServices(
                runtime,
                catalog,
                new PartSpace(runtime.localStore().capacity()),
                new WaitingShare(runtime.limits().waitingMemory()),
                threads);
    }

    public CompletableFuture<ReceiveMessageResponse> receive(SqsPort port, ReceiveMessageRequest request) {
        if (!ReceiveCall.isValid(request)) {
            // For SQS's own error.
            return port.receive().call(request);
        }
        Connection connection = new Connection(
                port, request.queueUrl(), request.overrideConfiguration().orElse(null));
        return open(connection).receive(connection, request);
    }

    public void listenerStarted(String queueUrl, String receiptHandle) {
        of(queueUrl).forEach(receiver -> receiver.ask(inbox -> inbox.listenerStarted(receiptHandle)));
    }

    public Optional<SpooledPayload> spooled(String queueUrl, String receiptHandle) {
        return of(queueUrl).stream()
                .flatMap(receiver -> receiver.ask(inbox -> inbox.spooled(receiptHandle)).stream())
                .findFirst();
    }

    public void listenerEnded(String queueUrl, String receiptHandle, boolean succeeded) {
        for (QueueReceiver receiver : of(queueUrl)) {
            if (receiver.ask(inbox -> inbox.listenerEnded(receiptHandle, succeeded))) {
                receiver.advance();
            }
        }
    }

    /** Forgets what is held of a queue that the application has purged or deleted. */
    public void emptied(String queueUrl) {
        of(queueUrl).forEach(QueueReceiver::emptied);
    }

    public List<Pending> pending() {
        return all().flatMap(receiver -> receiver.ask(Inbox::pending).stream()).toList();
    }

    /** Puts back what is held through a matching client, and waits for SQS. */
    public void stop(Predicate<SqsPort> clients) {
        List<CompletableFuture<?>> stopping = new ArrayList<>();
        all().filter(receiver -> clients.test(receiver.connection().port()))
                .forEach(receiver -> stopping.add(receiver.stop()));
        try {
            Futures.await(Futures.all(stopping).orTimeout(STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS));
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Not all held chunks were put back. They return when their visibility timeout ends, and those with no receive left go to the dead-letter queue. Cause: "
                            + e);
        }
    }

    SqsServices services() {
        return services;
    }

    List<QueueReceiver> of(String url) {
        return receivers.getOrDefault(url, List.of()).stream()
                .map(Entry::receiver)
                .toList();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // tick logs its own failures.
    QueueReceiver open(Connection connection) {
        if (!ticking.getAndSet(true)) {
            services.threads()
                    .timer()
                    .scheduleWithFixedDelay(this::tick, TICK.toMillis(), TICK.toMillis(), TimeUnit.MILLISECONDS);
        }
        Connection.Identity identity = connection.identity();
        // Asked for outside the map's lock, since the first answer may create the application's store.
        services.runtime().store();
        List<Entry> entries = receivers.compute(connection.url(), (url, known) -> {
            List<Entry> next = new ArrayList<>(known == null ? List.of() : known);
            Optional<Entry> own = next.stream()
                    .filter(entry -> entry.identity().equals(identity))
                    .findFirst();
            own.ifPresent(next::remove);
            next.add(
                    0,
                    new Entry(
                            identity,
                            own.map(Entry::receiver).orElseGet(() -> new QueueReceiver(connection, services)),
                            services.now()));
            return next;
        });
        return entries.get(0).receiver();
    }

    private Stream<QueueReceiver> all() {
        return receivers.values().stream().flatMap(List::stream).map(Entry::receiver);
    }

    private void tick() {
        try {
            all().filter(QueueReceiver::needsTick)
                    .forEach(receiver -> services.inBackground(() -> receiver.tell(Inbox::tick)));
            receivers
                    .keySet()
                    .forEach(url -> receivers.computeIfPresent(url, (key, entries) -> {
                        List<Entry> used = entries.stream()
                                .filter(entry -> !isUnused(entry))
                                .toList();
                        return used.isEmpty() ? null : used;
                    }));
        } catch (RuntimeException | OutOfMemoryError e) {
            // Thrown on, it would end the renewals of every queue for good.
            LOG.log(Level.ERROR, "The timer of the SQS receivers failed", e);
        }
    }

    private boolean isUnused(Entry entry) {
        return entry.openedAt().plus(FORGET_AFTER).isBefore(services.now())
                && entry.receiver().ask(Inbox::isUnused);
    }
}
