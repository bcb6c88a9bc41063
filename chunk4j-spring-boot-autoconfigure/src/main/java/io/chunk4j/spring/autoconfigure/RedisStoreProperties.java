package io.chunk4j.spring.autoconfigure;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The properties of the redis store.
 *
 * @param timeout Longest wait for one call to the store.
 */
@ConfigurationProperties("chunk4j.store.redis")
record RedisStoreProperties(@DefaultValue("10s") Duration timeout) {}
