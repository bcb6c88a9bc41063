package io.chunk4j.spring.cluster;

import io.awspring.cloud.autoconfigure.sqs.SqsAsyncClientCustomizer;
import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.StrictSqs;
import io.chunk4j.spring.support.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.Configurations;
import org.springframework.context.annotation.Bean;
import org.springframework.messaging.handler.annotation.Header;
import org.springframework.util.ClassUtils;

/** One instance of an application that listens on every lane. Its arguments are properties. */
public final class ConsumerMain {

    private ConsumerMain() {}

    static class Work {
        @Value("${test.journal}")
        String journal;

        @Value("${test.failure-rate:0}")
        double failureRate;

        /** The journal is written last, so a payload that is acknowledged any sooner is lost to a kill or a failure. */
        void handle(String payload, String number) throws InterruptedException, IOException {
            Thread.sleep(ThreadLocalRandom.current().nextInt(30));
            if (ThreadLocalRandom.current().nextDouble() < failureRate) {
                throw new IllegalStateException("The listener fails, as it was told to");
            }
            new Journal(Path.of(journal)).add(Integer.parseInt(number), payload);
        }
    }

    static final class OnSqs extends Work {
        @Bean
        static SqsAsyncClientCustomizer strict() {
            return SqsApp.behind(new StrictSqs().withoutRecording());
        }

        @ChunkedListener(value = "${test.SQS_STANDARD}", transport = Transport.SQS)
        void standard(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }

        @ChunkedListener(value = "${test.SQS_FIFO}", transport = Transport.SQS)
        void fifo(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }
    }

    @ConditionalOnProperty("spring.activemq.broker-url")
    static final class OnJms extends Work {
        @ChunkedListener(value = "${test.JMS_TRANSACTION}", transport = Transport.JMS)
        void transaction(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }

        @ChunkedListener(value = "${test.JMS_STORE}", transport = Transport.JMS)
        void store(String payload, @Header("number") String number) throws InterruptedException, IOException {
            handle(payload, number);
        }
    }

    public static void main(String[] properties) throws InterruptedException {
        ChildJvm.exitWithParent();
        Class<?>[] automatic = Arrays.stream(
                        System.getProperty("test.auto-configurations").split(",", 0))
                .map(name -> ClassUtils.resolveClassName(name, null))
                .toArray(Class<?>[]::new);
        new SpringApplicationBuilder(OnSqs.class, OnJms.class)
                .sources(Configurations.getClasses(AutoConfigurations.of(automatic)))
                .web(WebApplicationType.NONE)
                .properties("logging.level.root=warn", "spring.main.banner-mode=off")
                .properties(properties)
                .run();
        System.out.println("READY");
        Thread.currentThread().join();
    }
}
