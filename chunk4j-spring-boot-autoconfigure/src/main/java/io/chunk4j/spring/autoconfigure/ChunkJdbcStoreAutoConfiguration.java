package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.spring.internal.store.IsolatedStore;
import io.chunk4j.spring.internal.store.jdbc.JdbcChunkStore;
import io.chunk4j.store.ChunkStore;
import java.time.Duration;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.jdbc.datasource.ConnectionProxy;
import org.springframework.util.ClassUtils;

/** Sets up the store on the application's database when {@code chunk4j.store.type} is {@code jdbc}. */
@AutoConfiguration(after = ChunkAutoConfiguration.class)
@Conditional(OnStoreType.Jdbc.class)
@ConditionalOnBean(ChunkRuntime.class)
@ConditionalOnMissingBean(ChunkStore.class)
@EnableConfigurationProperties(JdbcStoreProperties.class)
@ImportRuntimeHints(ChunkJdbcStoreAutoConfiguration.Hints.class)
public final class ChunkJdbcStoreAutoConfiguration {

    private static final String FIX = "Add spring-boot-starter-jdbc and a driver, and set spring.datasource.url.";

    ChunkJdbcStoreAutoConfiguration() {}

    @Bean
    @DependsOnDatabaseInitialization
    IsolatedStore chunk4jStore(StoreProperties store, JdbcStoreProperties jdbc, ConfigurableListableBeanFactory beans) {
        if (!ClassUtils.isPresent("org.springframework.jdbc.core.JdbcTemplate", beans.getBeanClassLoader())) {
            throw StoreConnection.missingLibrary("jdbc", "spring-jdbc", FIX);
        }
        Duration timeout = Valid.positive("chunk4j.store.jdbc.timeout", jdbc.timeout());
        int maxConnections = Valid.positive("chunk4j.store.jdbc.max-connections", jdbc.maxConnections());
        DataSource dataSource = StoreConnection.find(beans, DataSource.class, "jdbc", FIX);
        return new IsolatedStore(
                "jdbc",
                new JdbcChunkStore(dataSource, jdbc.initializeSchema(), store.validRetention(), timeout),
                maxConnections,
                timeout);
    }

    static final class Hints implements RuntimeHintsRegistrar {
        @Override
        public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
            hints.resources().registerPattern("io/chunk4j/jdbc/*.sql");
            hints.proxies().registerJdkProxy(ConnectionProxy.class);
        }
    }
}
