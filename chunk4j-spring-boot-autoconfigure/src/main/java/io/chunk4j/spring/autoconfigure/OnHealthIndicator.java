package io.chunk4j.spring.autoconfigure;

import io.chunk4j.spring.internal.observe.HealthIndicatorFactory;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Does what Boot's {@code @ConditionalOnEnabledHealthIndicator} does, which is in another package in each version. */
final class OnHealthIndicator extends SpringBootCondition {

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        if (HealthIndicatorFactory.indicatorType(context.getClassLoader()).isEmpty()) {
            return ConditionOutcome.noMatch("HealthIndicator is not on the class path");
        }
        Environment environment = context.getEnvironment();
        boolean byDefault = environment.getProperty("management.health.defaults.enabled", Boolean.class, true);
        boolean enabled = environment.getProperty("management.health.chunk4j.enabled", Boolean.class, byDefault);
        return new ConditionOutcome(enabled, "management.health.chunk4j.enabled is " + enabled);
    }
}
