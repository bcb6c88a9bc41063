package io.chunk4j.sqs.internal.receive;

import io.chunk4j.internal.Texts;
import io.chunk4j.internal.report.Pending;
import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.sqs.internal.client.Futures;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.client.SqsThreads;
import io.chunk4j.sqs.internal.inbox.Inbox;
import io.chunk4j.sqs.internal.inbox.LocalStoreHint;
import io.chunk4j.sqs.internal.inbox.PartSpace;
import io.chunk4j.sqs.internal.inbox.WaitingShare;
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
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageResponse;
import software.amazon.awssdk.services.sqs.model.SqsException;

/** The receivers of all queues in use, one for each queue whichever client it is read by, and the timer that drives them. */
public final class Receivers {

    private static final Logger LOG = System.getLogger(Receivers.class.getName());
    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration FORGET_AFTER = Duration.ofHours(25);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(10);

    private final SqsServices services;
    private final Map<String, QueueReceiver> receivers = new ConcurrentHashMap<>();
    private final AtomicBoolean ticking = new AtomicBoolean();

    public Receivers(ChunkRuntime runtime, QueueCatalog catalog, SqsThreads threads) {
        this.services = new SqsServices(
                runtime,
                catalog,
                new PartSpace(runtime.localStore()),
                new WaitingShare(runtime.limits().waitingMemory()),
                threads,
                new LocalStoreHint());
    }

    public CompletableFuture<ReceiveMessageResponse> receive(SqsPort port, ReceiveMessageRequest request) {
        if (!ReceiveCall.isValid(request)) {
            return CompletableFuture.failedFuture(SqsException.builder()
                    .statusCode(400)
                    .awsErrorDetails(AwsErrorDetails.builder()
                            .serviceName("Sqs")
                            .errorCode("InvalidParameterValue")
                            .errorMessage(
                                    "A receive needs a QueueUrl, a MaxNumberOfMessages from 1 to 10 and a WaitTimeSeconds from 0 to 20")
                            .build())
                    .build());
        }
        return open(port, request.queueUrl()).receive(port, request);
    }

    public void listenerStarted(String queueUrl, String receiptHandle) {
        tell(queueUrl, inbox -> inbox.listenerStarted(receiptHandle));
    }

    public void listenerEnded(String queueUrl, String receiptHandle, boolean succeeded) {
        tell(queueUrl, inbox -> inbox.listenerEnded(receiptHandle, succeeded));
    }

    private void tell(String queueUrl, Consumer<Inbox> news) {
        QueueReceiver receiver = find(queueUrl);
        if (receiver != null && receiver.queue.read(receiver.queue.inbox::hasMessagesOut)) {
            receiver.update(effects -> news.accept(receiver.queue.inbox));
        }
    }

    @Nullable
    public QueueReceiver find(String url) {
        return receivers.get(url);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // tick logs its own failures.
    public QueueReceiver open(SqsPort port, String url) {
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

    public List<Pending> pending() {
        return receivers.values().stream()
                .flatMap(receiver -> receiver.queue.read(receiver.queue.inbox::pending).stream())
                .toList();
    }

    /** Releases what is held on the queues that were last read by a matching client, and waits for SQS. */
    public void stop(Predicate<SqsPort> clients) {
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
