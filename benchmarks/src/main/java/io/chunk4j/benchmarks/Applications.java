package io.chunk4j.benchmarks;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** Starts Spring Boot applications for the contenders. */
@EnableAutoConfiguration
final class Applications {

    static final String CLASSIC = "org.springframework.boot.activemq.autoconfigure.ActiveMQAutoConfiguration";
    static final String ARTEMIS = "org.springframework.boot.artemis.autoconfigure.ArtemisAutoConfiguration";

    private Applications() {}

    /** Starts the starter alone, to wrap clients with. */
    static ConfigurableApplicationContext withoutBrokers(
            ApplicationContextInitializer<GenericApplicationContext> beans, String property) {
        return start(
                true,
                beans,
                property,
                "spring.cloud.aws.sqs.enabled=false",
                "spring.autoconfigure.exclude=" + CLASSIC + "," + ARTEMIS);
    }

    static ConfigurableApplicationContext start(
            boolean starter, ApplicationContextInitializer<GenericApplicationContext> beans, String... properties) {
        return new SpringApplicationBuilder(Applications.class)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .initializers(beans)
                .properties(
                        "chunk4j.enabled=" + starter,
                        "logging.level.io.chunk4j.lifecycle=off",
                        "spring.cloud.aws.region.static=us-east-1",
                        "spring.cloud.aws.credentials.access-key=test",
                        "spring.cloud.aws.credentials.secret-key=test")
                .properties(properties)
                .run();
    }
}
