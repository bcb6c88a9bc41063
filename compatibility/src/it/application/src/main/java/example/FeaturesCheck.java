package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.awspring.cloud.sns.core.SnsTemplate;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.Transport;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.sns.SnsClient;

/** An encrypted file through a bucket on JMS and as chunks on SQS, and an encrypted text through SNS. */
@Component
public class FeaturesCheck implements Application.Check {
    private final ChunkedTemplate chunkedTemplate;
    private final SnsTemplate sns;
    private final SnsClient topics;
    private final S3Client s3;
    private final Deliveries deliveries;
    private final String queue;

    FeaturesCheck(
            ChunkedTemplate chunkedTemplate,
            SnsTemplate sns,
            SnsClient topics,
            S3Client s3,
            Deliveries deliveries,
            @Value("${queue}") String queue) {
        this.chunkedTemplate = chunkedTemplate;
        this.sns = sns;
        this.topics = topics;
        this.s3 = s3;
        this.deliveries = deliveries;
        this.queue = queue;
    }

    @Override
    public void run() throws IOException, InterruptedException {
        String text = Deliveries.randomText(6_000_000);
        Path file = Files.writeString(Files.createTempFile("check", ""), text);
        s3.createBucket(bucket -> bucket.bucket("compatibility"));
        send(chunkedTemplate.withTransport(Transport.JMS), file);
        deliveries.expectInOneMessage(text);
        chunkedTemplate.withTransport(Transport.SQS).send(queue + "-files", file);
        deliveries.expectChopped(text);
        Files.delete(file);

        String topic = topics.createTopic(create -> create.name(queue)).topicArn();
        topics.subscribe(to -> to.topicArn(topic)
                .protocol("sqs")
                .endpoint(topic.replace(":sns:", ":sqs:") + "-files")
                .attributes(Map.of("RawMessageDelivery", "true")));
        String news = Deliveries.randomText(600_000);
        sns.convertAndSend(topic, news);
        deliveries.expectChopped(news);
    }

    private static void send(ChunkedTemplate chunkedTemplate, Path file) {
        chunkedTemplate.send("files", file);
    }

    @Component
    static class Listener {
        private final Deliveries deliveries;

        Listener(Deliveries deliveries) {
            this.deliveries = deliveries;
        }

        @ChunkedListener(value = "files", transport = Transport.JMS)
        public void fromJms(InputStream file) throws IOException {
            deliveries.add(new String(file.readAllBytes(), UTF_8));
        }

        @ChunkedListener(value = "${queue}-files", transport = Transport.SQS)
        public void fromSqs(InputStream file) throws IOException {
            fromJms(file);
        }
    }
}
