package io.chunk4j.spring.autoconfigure;

import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Matches one value of {@code chunk4j.store.type}, read as the properties read it. Comparing text would let a value
 * such as "jdbc " pass validation and still leave the application on the local store.
 */
abstract class OnStoreType extends SpringBootCondition {

    private static final String PROPERTY = "chunk4j.store.type";

    private final StoreProperties.Type wanted;

    private OnStoreType(StoreProperties.Type wanted) {
        this.wanted = wanted;
    }

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        try {
            StoreProperties.Type type = Binder.get(context.getEnvironment())
                    .bind(PROPERTY, StoreProperties.Type.class)
                    .orElse(StoreProperties.Type.LOCAL);
            return new ConditionOutcome(type == wanted, PROPERTY + " is " + type);
        } catch (BindException e) {
            // Binding the properties reports it, with the valid values.
            return ConditionOutcome.noMatch(PROPERTY + " is invalid");
        }
    }

    static final class Jdbc extends OnStoreType {
        Jdbc() {
            super(StoreProperties.Type.JDBC);
        }
    }

    static final class Redis extends OnStoreType {
        Redis() {
            super(StoreProperties.Type.REDIS);
        }
    }
}
