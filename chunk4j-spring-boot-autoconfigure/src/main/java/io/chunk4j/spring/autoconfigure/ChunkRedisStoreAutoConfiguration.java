package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.internal.store.IsolatedStore;
import io.chunk4j.spring.internal.store.redis.RedisChunkStore;
import io.chunk4j.store.ChunkStore;
import java.time.Duration;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.util.ClassUtils;

/** Sets up the store on the application's Redis when {@code chunk4j.store.type} is {@code redis}. */
@AutoConfiguration(after = ChunkAutoConfiguration.class)
@Conditional(OnStoreType.Redis.class)
@ConditionalOnBean(ChunkRuntime.class)
@ConditionalOnMissingBean(ChunkStore.class)
@EnableConfigurationProperties(RedisStoreProperties.class)
public final class ChunkRedisStoreAutoConfiguration {

    private static final String FIX = "Add spring-boot-starter-data-redis, and set spring.data.redis.host.";

    /** As many as Boot's pool for Jedis has connections. */
    private static final int MAX_CALLS = 8;

    ChunkRedisStoreAutoConfiguration() {}

    @Bean
    IsolatedStore chunk4jStore(
            StoreProperties store, RedisStoreProperties redis, ConfigurableListableBeanFactory beans) {
        if (!ClassUtils.isPresent("org.springframework.data.redis.core.RedisTemplate", beans.getBeanClassLoader())) {
            throw StoreConnection.missingLibrary("redis", "spring-data-redis", FIX);
        }
        Duration timeout = Valid.positive("chunk4j.store.redis.timeout", redis.timeout());
        RedisConnectionFactory connections = StoreConnection.find(beans, RedisConnectionFactory.class, "redis", FIX);
        return new IsolatedStore("redis", new RedisChunkStore(connections, store.validRetention()), MAX_CALLS, timeout);
    }
}
