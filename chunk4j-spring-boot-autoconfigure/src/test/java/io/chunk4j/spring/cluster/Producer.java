package io.chunk4j.spring.cluster;

import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.StrictSqs;
import io.chunk4j.spring.support.Payloads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.awaitility.Awaitility;

/** Sends each group's parcels in order, on a thread of its own, and repeats a send until it succeeds. */
final class Producer implements AutoCloseable {

    private final Map<Lane, String> queues;
    private final SqsApp application;
    private final Map<String, ExecutorService> threads = new HashMap<>();
    private final List<CompletableFuture<Void>> sends = new ArrayList<>();
    private final Map<Parcel, String> digests = new ConcurrentHashMap<>();

    Producer(Map<Lane, String> queues, Object... applicationParts) {
        this.queues = queues;
        this.application = new SqsApp(new StrictSqs().withoutRecording(), applicationParts);
    }

    /** Starts sending, and returns when that many of the parcels are sent. */
    void send(List<Parcel> parcels, int waitFor) throws InterruptedException {
        CountDownLatch sent = new CountDownLatch(waitFor);
        for (Parcel parcel : parcels) {
            ExecutorService thread = threads.computeIfAbsent(
                    parcel.lane() + "/" + parcel.group(), group -> Executors.newSingleThreadExecutor());
            sends.add(CompletableFuture.runAsync(() -> sendUntilAccepted(parcel), thread)
                    .whenComplete((result, failure) -> sent.countDown()));
        }
        sent.await();
    }

    /** Waits for every send so far, and returns the digest of each parcel. */
    Map<Parcel, String> awaitSent() {
        sends.forEach(CompletableFuture::join);
        return digests;
    }

    private void sendUntilAccepted(Parcel parcel) {
        Awaitility.await()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .dontCatchUncaughtExceptions()
                .atMost(Duration.ofMinutes(3))
                .ignoreExceptionsInstanceOf(RuntimeException.class)
                .untilAsserted(() -> parcel.send(queues.get(parcel.lane()), application::bean));
        digests.put(parcel, Payloads.digest(parcel.text()));
    }

    @Override
    public void close() {
        threads.values().forEach(ExecutorService::shutdownNow);
        application.close();
    }
}
