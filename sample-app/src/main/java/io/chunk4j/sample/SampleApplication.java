package io.chunk4j.sample;

import io.awspring.cloud.sqs.listener.errorhandler.AsyncErrorHandler;
import io.awspring.cloud.sqs.listener.errorhandler.ImmediateRetryAsyncErrorHandler;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.support.converter.JacksonJsonMessageConverter;
import org.springframework.jms.support.converter.MessageConverter;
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
}
