package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.settings.Retention;
import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The properties of the store.
 *
 * @param type Where parts wait for the rest of their payload. With jdbc or redis, all instances share them.
 * @param retention How long parts are kept after any chunk of their payload was last seen. It must cover the broker's retention.
 * @param finishedRetention How long a finished payload's id is kept, so that late duplicates are deleted.
 */
@ConfigurationProperties("chunk4j.store")
record StoreProperties(
        @DefaultValue("local") Type type,
        @DefaultValue("29d") Duration retention,
        @DefaultValue("1d") Duration finishedRetention) {

    enum Type {
        LOCAL,
        JDBC,
        REDIS
    }

    Retention validRetention() {
        return new Retention(
                Valid.positive("chunk4j.store.retention", retention),
                Valid.positive("chunk4j.store.finished-retention", finishedRetention));
    }
}
