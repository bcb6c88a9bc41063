package example;

import com.amazon.sqs.javamessaging.AmazonSQSExtendedAsyncClient;
import com.amazon.sqs.javamessaging.ExtendedAsyncClientConfiguration;
import io.awspring.cloud.sqs.operations.SqsTemplate;
import java.net.URI;
import java.util.List;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.sqs.SqsAsyncClient;

/** A queue on which an old producer's S3 pointers and the starter's chunks are mixed. */
@Component
public class MigrationCheck implements Application.Check {

    private final SqsTemplate sqs;
    private final Deliveries deliveries;
    private final S3AsyncClient s3;
    private final String queue;

    MigrationCheck(SqsTemplate sqs, Deliveries deliveries, S3AsyncClient s3, @Value("${queue}") String queue) {
        this.sqs = sqs;
        this.deliveries = deliveries;
        this.s3 = s3;
        this.queue = queue;
    }

    @Override
    public void run() throws InterruptedException {
        Deliveries.Page<Deliveries.Order> page =
                new Deliveries.Page<>(List.of(new Deliveries.Order(Deliveries.randomText(2_000_000))));
        sqs.send(queue, page);
        deliveries.expectChopped(page);
        Application.require(objects() == 0, "Chunks are not offloaded");

        SqsTemplate.newTemplate(Clients.extended(s3, queue)).send(queue, page);
        deliveries.expect(page);
        for (int wait = 0; objects() > 0 && wait < 300; wait++) {
            Thread.sleep(100);
        }
        Application.require(objects() == 0, "The old message's object is deleted with it");
    }

    private int objects() {
        return s3.listObjectsV2(list -> list.bucket(queue)).join().keyCount();
    }

    @Configuration(proxyBeanMethods = false)
    static class Clients {

        @Bean
        S3AsyncClient s3AsyncClient(@Value("${queue}") String bucket) {
            S3AsyncClient s3 =
                    local(S3AsyncClient.builder()).forcePathStyle(true).build();
            s3.createBucket(create -> create.bucket(bucket)).join();
            return s3;
        }

        @Bean
        SqsAsyncClient sqsAsyncClient(S3AsyncClient s3, @Value("${queue}") String bucket) {
            return extended(s3, bucket);
        }

        static SqsAsyncClient extended(S3AsyncClient s3, String bucket) {
            return new AmazonSQSExtendedAsyncClient(
                    local(SqsAsyncClient.builder()).build(),
                    new ExtendedAsyncClientConfiguration().withPayloadSupportEnabled(s3, bucket));
        }

        private static <B extends AwsClientBuilder<B, ?>> B local(B builder) {
            return builder.endpointOverride(URI.create(System.getenv("ENDPOINT")))
                    .region(Region.US_EAST_1)
                    .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("test", "test")));
        }
    }
}
