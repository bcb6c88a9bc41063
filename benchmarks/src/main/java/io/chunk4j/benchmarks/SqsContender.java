package io.chunk4j.benchmarks;

import static java.util.Objects.requireNonNull;

import com.amazon.sqs.javamessaging.AmazonSQSExtendedAsyncClient;
import com.amazon.sqs.javamessaging.ExtendedAsyncClientConfiguration;
import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.ChunkedTemplate;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.util.ClassUtils;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.http.async.SdkAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/** An application that sends with {@code SqsTemplate} and listens, with Spring Cloud AWS's default settings. */
final class SqsContender implements AutoCloseable {

    enum Kind {
        CHUNK4J,
        CHUNK4J_WITH_BUCKET,
        EXTENDED_CLIENT,
        PLAIN
    }

    record Chunked(Arrivals arrivals) {
        @ChunkedListener("${text}")
        public void text(String payload) {
            arrivals.add(payload);
        }

        @ChunkedListener("${bytes}")
        public void bytes(byte[] payload) {
            arrivals.add(payload);
        }
    }

    record Plain(Arrivals arrivals) {
        @SqsListener("${text}")
        public void text(String payload) {
            arrivals.add(payload);
        }

        @SqsListener("${bytes}")
        public void bytes(byte[] payload) {
            arrivals.add(payload);
        }
    }

    /** Reads into an array that it has ready, so that a stream is checked as an array is. */
    record Streamed(Arrivals arrivals, AtomicReference<byte[]> room) {
        @ChunkedListener("${stream}")
        public void on(InputStream payload) throws IOException {
            byte[] bytes = requireNonNull(room.get());
            payload.readNBytes(bytes, 0, bytes.length);
            arrivals.add(payload.read() < 0 ? bytes : "too long");
        }
    }

    private static final int SENDS_IN_FLIGHT = 10;

    private final String id = UUID.randomUUID().toString();
    private final Arrivals arrivals = new Arrivals();
    private final AtomicReference<byte[]> room = new AtomicReference<>();
    private final Bill bill = new Bill();
    private final SdkAsyncHttpClient http;
    private final SqsAsyncClient bare;
    private final ConfigurableApplicationContext context;
    private final SqsTemplate template;

    /** The delay is added to requests to SQS, and with {@code delaysS3} to those of the Extended Client to S3. */
    SqsContender(Kind kind, Servers servers, String bucket, int delayMillis, boolean delaysS3, String... properties) {
        boolean ours = kind == Kind.CHUNK4J || kind == Kind.CHUNK4J_WITH_BUCKET;
        http = new DelayedHttpClient(NettyNioAsyncHttpClient.create(), delayMillis, ForkJoinPool.commonPool());
        bare = SqsAsyncClient.builder()
                .httpClient(http)
                .endpointOverride(servers.sqs())
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")))
                .overrideConfiguration(own -> own.addExecutionInterceptor(bill))
                .build();
        SqsAsyncClient client = kind == Kind.EXTENDED_CLIENT ? offloading(servers, bucket, delaysS3) : bare;
        context = Applications.start(
                ours,
                beans -> {
                    if (kind == Kind.CHUNK4J_WITH_BUCKET) {
                        beans.registerBean(
                                S3Client.class,
                                () -> servers.configure(S3Client.builder())
                                        .overrideConfiguration(own -> own.addExecutionInterceptor(bill))
                                        .build());
                    }
                    if (ours && ClassUtils.isPresent("io.chunk4j.spring.ChunkedTemplate", null)) {
                        beans.registerBean(Streamed.class, () -> new Streamed(arrivals, room));
                    }
                    beans.registerBean(SqsAsyncClient.class, () -> client);
                    if (ours) {
                        beans.registerBean(Chunked.class, () -> new Chunked(arrivals));
                    } else {
                        beans.registerBean(Plain.class, () -> new Plain(arrivals));
                    }
                },
                Stream.concat(
                                Stream.of(
                                        "text=text-" + id,
                                        "bytes=bytes-" + id,
                                        "stream=stream-" + id,
                                        kind == Kind.CHUNK4J_WITH_BUCKET
                                                ? "chunk4j.offload.bucket=" + bucket
                                                : "chunk4j.sqs.enabled=true",
                                        "chunk4j.max-payload-size=256MB",
                                        // So that no delete falls in another contender's turn.
                                        "chunk4j.offload.delete-after=0s",
                                        "spring.cloud.aws.endpoint=" + servers.sqs(),
                                        "spring.cloud.aws.sqs.listener.poll-timeout=3s",
                                        "spring.autoconfigure.exclude=" + Applications.CLASSIC + ","
                                                + Applications.ARTEMIS),
                                Stream.of(properties))
                        .toArray(String[]::new));
        template = context.getBean(SqsTemplate.class);
    }

    private SqsAsyncClient offloading(Servers servers, String bucket, boolean delayed) {
        S3AsyncClient s3 = servers.configure(S3AsyncClient.builder())
                .httpClient(delayed ? http : ((DelayedHttpClient) http).delegate())
                .overrideConfiguration(own -> own.addExecutionInterceptor(bill))
                .build();
        return new AmazonSQSExtendedAsyncClient(
                bare, new ExtendedAsyncClientConfiguration().withPayloadSupportEnabled(s3, bucket));
    }

    /** Returns what a million such payloads would cost. */
    String cost(Object payload) throws InterruptedException {
        bill.take();
        time(List.of(payload));
        return bill.take();
    }

    /** Sends bytes as a stream, and returns the nanoseconds until the listener has read them all. */
    long timeStream(byte[] payload) throws InterruptedException {
        room.set(new byte[payload.length]);
        long nanos = arrivals.time(
                () -> context.getBean(ChunkedTemplate.class).send("stream-" + id, new ByteArrayResource(payload)),
                List.of(payload));
        awaitAcknowledgements("stream-" + id);
        return nanos;
    }

    /** Sends the payloads, ten at a time, and returns the nanoseconds until the listener has had them all. */
    long time(List<?> payloads) throws InterruptedException {
        String queue = (payloads.get(0) instanceof byte[] ? "bytes-" : "text-") + id;
        Semaphore inFlight = new Semaphore(SENDS_IN_FLIGHT);
        long nanos = arrivals.time(
                () -> payloads.stream()
                        .map(payload -> {
                            inFlight.acquireUninterruptibly();
                            return template.sendAsync(queue, payload)
                                    .whenComplete((result, failure) -> inFlight.release());
                        })
                        .toList()
                        .forEach(CompletableFuture::join),
                payloads);
        awaitAcknowledgements(queue);
        return nanos;
    }

    /** One contender's deletes must not run on the next one's time. */
    private void awaitAcknowledgements(String queue) throws InterruptedException {
        String url =
                bare.getQueueUrl(request -> request.queueName(queue)).join().queueUrl();
        QueueAttributeName inFlight = QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE;
        while (!"0"
                .equals(bare.getQueueAttributes(request -> request.queueUrl(url).attributeNames(inFlight))
                        .join()
                        .attributes()
                        .get(inFlight))) {
            Thread.sleep(50);
        }
        // Objects are deleted after their messages.
        Thread.sleep(50);
    }

    @Override
    public void close() {
        context.close();
        http.close();
    }
}
