package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;

import io.awspring.cloud.sqs.operations.SqsTemplate;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import org.springframework.context.ConfigurableApplicationContext;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.http.async.SdkAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/** A sender and several consumers of one new queue, with no store. Each is an application in this JVM with its own client. */
final class Fleet implements AutoCloseable {

    record Listener(Arrivals arrivals) {
        @ChunkedListener(value = "${queue}", transport = Transport.SQS)
        public void on(String payload) {
            arrivals.add(payload);
        }
    }

    final ReceiveCounter counter = new ReceiveCounter();

    private final Arrivals arrivals = new Arrivals();
    private final List<ConfigurableApplicationContext> applications = new ArrayList<>();
    private final List<SdkAsyncHttpClient> connections = new ArrayList<>();
    private final Servers servers;
    private final boolean fifo;
    private final int delayMillis;
    private final SqsAsyncClient admin;
    private final String queue;
    private final String queueUrl;
    private final String deadLetterUrl;
    private final SqsTemplate template;

    Fleet(Servers servers, boolean fifo, int size, int delayMillis) {
        this.servers = servers;
        this.fifo = fifo;
        this.delayMillis = delayMillis;
        admin = client(false);
        queue = UUID.randomUUID() + (fifo ? ".fifo" : "");
        deadLetterUrl = create("dead-" + queue, Map.of());
        queueUrl = create(
                queue,
                Map.of(
                        QueueAttributeName.REDRIVE_POLICY,
                        "{\"deadLetterTargetArn\":\"%s\",\"maxReceiveCount\":\"3\"}"
                                .formatted(attribute(deadLetterUrl, QueueAttributeName.QUEUE_ARN))));
        template = start(false).getBean(SqsTemplate.class);
        for (int instance = 0; instance < size; instance++) {
            start(true);
        }
    }

    private SqsAsyncClient client(boolean counted) {
        SdkAsyncHttpClient http =
                new DelayedHttpClient(NettyNioAsyncHttpClient.create(), delayMillis, ForkJoinPool.commonPool());
        connections.add(http);
        return SqsAsyncClient.builder()
                .httpClient(http)
                .endpointOverride(servers.sqs())
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")))
                .overrideConfiguration(
                        overrides -> overrides.executionInterceptors(counted ? List.of(counter) : List.of()))
                .build();
    }

    private ConfigurableApplicationContext start(boolean listening) {
        ConfigurableApplicationContext application = Applications.start(
                true,
                beans -> {
                    beans.registerBean(SqsAsyncClient.class, () -> client(listening));
                    if (listening) {
                        beans.registerBean(Listener.class, () -> new Listener(arrivals));
                    }
                },
                "queue=" + queue,
                "spring.cloud.aws.endpoint=" + servers.sqs(),
                "spring.cloud.aws.sqs.listener.poll-timeout=3s",
                "spring.autoconfigure.exclude=" + Applications.CLASSIC + "," + Applications.ARTEMIS);
        applications.add(application);
        return application;
    }

    private String create(String name, Map<QueueAttributeName, String> attributes) {
        Map<QueueAttributeName, String> all = new HashMap<>(attributes);
        if (fifo) {
            all.put(QueueAttributeName.FIFO_QUEUE, "true");
        }
        return admin.createQueue(request -> request.queueName(name).attributes(all))
                .join()
                .queueUrl();
    }

    private String attribute(String url, QueueAttributeName name) {
        return admin.getQueueAttributes(request -> request.queueUrl(url).attributeNames(name))
                .join()
                .attributes()
                .getOrDefault(name, "");
    }

    /** Sends each payload once the one before it has arrived. On FIFO each has a group of its own. */
    Race.Times time(int payloads) throws InterruptedException {
        String payload = Data.randomText(4 * MIB);
        List<Double> millis = new ArrayList<>();
        for (int i = 0; i < payloads; i++) {
            millis.add(arrivals.time(() -> template.send(queue, payload), List.of(payload)) / 1e6);
        }
        while (!attribute(queueUrl, QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE)
                .equals("0")) {
            Thread.sleep(50);
        }
        return new Race.Times(millis.stream().sorted().toList());
    }

    String deadLetters() {
        return attribute(deadLetterUrl, QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES);
    }

    /** Each application waits for its last poll, so they stop side by side. */
    @Override
    public void close() {
        applications.stream()
                .map(application -> CompletableFuture.runAsync(application::close, task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
        connections.forEach(SdkAsyncHttpClient::close);
    }
}
