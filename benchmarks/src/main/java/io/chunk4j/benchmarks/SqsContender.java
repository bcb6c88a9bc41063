package io.chunk4j.benchmarks;

import com.amazon.sqs.javamessaging.AmazonSQSExtendedAsyncClient;
import com.amazon.sqs.javamessaging.ExtendedAsyncClientConfiguration;
import io.awspring.cloud.sqs.annotation.SqsListener;
import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.ChunkedListener;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import org.springframework.context.ConfigurableApplicationContext;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.http.async.SdkAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/** An application that sends with {@code SqsTemplate} and listens, with Spring Cloud AWS's default settings. */
final class SqsContender implements AutoCloseable {

    enum Kind {
        CHUNK4J,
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

    private static final int SENDS_IN_FLIGHT = 10;

    private final String id = UUID.randomUUID().toString();
    private final Arrivals arrivals = new Arrivals();
    private final SdkAsyncHttpClient http;
    private final SqsAsyncClient bare;
    private final ConfigurableApplicationContext context;
    private final SqsTemplate template;

    SqsContender(Kind kind, Servers servers, int delayMillis) {
        http = new DelayedHttpClient(NettyNioAsyncHttpClient.create(), delayMillis, ForkJoinPool.commonPool());
        bare = SqsAsyncClient.builder()
                .httpClient(http)
                .endpointOverride(servers.sqs())
                .region(Region.US_EAST_1)
                .credentialsProvider(credentials("test"))
                .build();
        SqsAsyncClient client = kind == Kind.EXTENDED_CLIENT ? offloading(servers) : bare;
        context = Applications.start(
                kind == Kind.CHUNK4J,
                beans -> {
                    beans.registerBean(SqsAsyncClient.class, () -> client);
                    if (kind == Kind.CHUNK4J) {
                        beans.registerBean(Chunked.class, () -> new Chunked(arrivals));
                    } else {
                        beans.registerBean(Plain.class, () -> new Plain(arrivals));
                    }
                },
                "text=text-" + id,
                "bytes=bytes-" + id,
                "spring.cloud.aws.endpoint=" + servers.sqs(),
                "spring.cloud.aws.sqs.listener.poll-timeout=3s",
                "spring.autoconfigure.exclude=" + Applications.CLASSIC + "," + Applications.ARTEMIS);
        template = context.getBean(SqsTemplate.class);
    }

    private SqsAsyncClient offloading(Servers servers) {
        // s3rver knows one key, and cannot read the trailing checksums that the SDK adds by default.
        S3AsyncClient s3 = S3AsyncClient.builder()
                .httpClient(http)
                .endpointOverride(servers.s3())
                .forcePathStyle(true)
                .region(Region.US_EAST_1)
                .credentialsProvider(credentials("S3RVER"))
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .build();
        s3.createBucket(bucket -> bucket.bucket(id)).join();
        return new AmazonSQSExtendedAsyncClient(
                bare, new ExtendedAsyncClientConfiguration().withPayloadSupportEnabled(s3, id));
    }

    private static StaticCredentialsProvider credentials(String key) {
        return StaticCredentialsProvider.create(AwsBasicCredentials.create(key, key));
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
    }

    @Override
    public void close() {
        context.close();
        http.close();
    }
}
