package io.chunk4j.sample;

import io.awspring.cloud.autoconfigure.s3.S3ClientCustomizer;
import io.awspring.cloud.sqs.listener.errorhandler.AsyncErrorHandler;
import io.awspring.cloud.sqs.listener.errorhandler.ImmediateRetryAsyncErrorHandler;
import java.util.Map;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.support.converter.JacksonJsonMessageConverter;
import org.springframework.jms.support.converter.MessageConverter;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.services.s3.S3Client;
import tools.jackson.databind.json.JsonMapper;

/** Runs the demo and exits, or with the {@code web} profile stays up and serves a page. */
@SpringBootApplication(proxyBeanMethods = false)
public final class SampleApplication {

    public static void main(String[] arguments) {
        ConfigurableApplicationContext context = SpringApplication.run(SampleApplication.class, arguments);
        if (!context.getEnvironment().matchesProfiles("web")) {
            System.exit(SpringApplication.exit(context, context.getBean(Demo.class)::run));
        }
    }

    /** Makes JMS carry objects as JSON, as SQS does by default. */
    @Bean
    MessageConverter jsonOverJms(JsonMapper json) {
        JacksonJsonMessageConverter converter = new JacksonJsonMessageConverter(json);
        converter.setTypeIdPropertyName("type");
        converter.setTypeIdMappings(Map.of("parcel", Parcel.class));
        return converter;
    }

    /** Has SQS redeliver at once when a listener fails, and not after the visibility timeout. */
    @Bean
    AsyncErrorHandler<Object> immediateRetry() {
        return new ImmediateRetryAsyncErrorHandler<>();
    }

    /** The embedded S3 server cannot read the checksums that the SDK adds by default. */
    @Bean
    S3ClientCustomizer withoutChecksums() {
        return client -> client.requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
    }

    /** Spring Cloud AWS creates missing queues, and no buckets. */
    @Bean
    ApplicationRunner createBucket(S3Client s3) {
        return arguments -> {
            if (s3.listBuckets().buckets().stream()
                    .noneMatch(bucket -> bucket.name().equals("parcels"))) {
                s3.createBucket(bucket -> bucket.bucket("parcels"));
            }
        };
    }
}
