package io.chunk4j.spring.autoconfigure;

import io.chunk4j.spring.internal.store.jdbc.SchemaInitialization;
import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The properties of the jdbc store.
 *
 * @param initializeSchema When to create the store's tables if they are missing.
 * @param timeout Longest wait for one call to the store, including the wait for a connection.
 * @param maxConnections Most connections that the store takes from the pool at once.
 */
@ConfigurationProperties("chunk4j.store.jdbc")
record JdbcStoreProperties(
        @DefaultValue("embedded") SchemaInitialization initializeSchema,
        @DefaultValue("10s") Duration timeout,
        @DefaultValue("4") int maxConnections) {}
