package io.chunk4j.spring.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.internal.store.LocalChunkStore;
import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkRedisStoreAutoConfiguration;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.test.internal.StoreFixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.time.Clock;
import java.util.List;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

class StoreAutoConfigurationTest {

    private final ApplicationContextRunner bare = Applications.of(
            List.of(ChunkJdbcStoreAutoConfiguration.class, ChunkRedisStoreAutoConfiguration.class), List.of());
    private final Database database = Database.inMemory();
    private final ApplicationContextRunner onH2 = bare.withConfiguration(
                    AutoConfigurations.of(DataSourceAutoConfiguration.class))
            .withPropertyValues("chunk4j.store.type=jdbc", "spring.datasource.url=" + database.url());

    private static void assertRefused(ApplicationContextRunner application, String... words) {
        application.run(context -> assertThat(context)
                .getFailure()
                .hasStackTraceContaining("SetupException")
                .hasMessageContainingAll(words));
    }

    private static void assertDurable(ApplicationContextRunner application) {
        application.run(context -> {
            ChunkStore store = context.getBean(ChunkRuntime.class).store();
            assertThat(store.isDurable()).isTrue();
            assertThat(store.put(StoreFixtures.newKey(), StoreFixtures.part())).isEqualTo(ChunkStore.PutResult.STORED);
        });
    }

    private static DataSource newDataSource() {
        return new DriverManagerDataSource(Database.inMemory().url());
    }

    @Test
    void usesTheLocalStoreByDefaultEvenWithADataSource() {
        bare.withBean(DataSource.class, StoreAutoConfigurationTest::newDataSource)
                .run(context ->
                        assertThat(context.getBean(ChunkRuntime.class).store()).isInstanceOf(LocalChunkStore.class));
    }

    @ParameterizedTest
    @ValueSource(strings = {"jdbc", "JDBC", "j-dbc"})
    void createsTheTablesInAnEmbeddedDatabaseHoweverTheTypeIsSpelt(String type) {
        assertDurable(onH2.withPropertyValues("chunk4j.store.type=" + type));
    }

    @Test
    void refusesAnUnknownType() {
        bare.withPropertyValues("chunk4j.store.type=mongo")
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("chunk4j.store.type"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"jdbc", "redis"})
    void backsOffForTheApplicationsOwnStore(String type, @TempDir Path directory) {
        ChunkStore own = new LocalChunkStore(1, 1, directory, Retention.DEFAULT, Clock.systemUTC());

        bare.withPropertyValues("chunk4j.store.type=" + type)
                .withBean(ChunkStore.class, () -> own)
                .run(context ->
                        assertThat(context.getBean(ChunkRuntime.class).store()).isSameAs(own));
    }

    @ParameterizedTest
    @ValueSource(strings = {"jdbc", "redis"})
    void doesNothingWhenChunk4jIsOff(String type) {
        bare.withPropertyValues("chunk4j.store.type=" + type, "chunk4j.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean(ChunkStore.class));
    }

    @ParameterizedTest
    @CsvSource({"jdbc, no DataSource, spring.datasource.url", "redis, no RedisConnectionFactory, spring.data.redis.host"
    })
    void aMissingConnectionStopsStartUpEvenWithLazyBeans(String type, String problem, String fix) {
        assertRefused(
                bare.withPropertyValues("chunk4j.store.type=" + type)
                        .withInitializer(context ->
                                context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor())),
                problem,
                fix);
    }

    @ParameterizedTest
    @CsvSource({
        "jdbc, org.springframework.jdbc, spring-boot-starter-jdbc",
        "redis, org.springframework.data.redis, spring-boot-starter-data-redis"
    })
    void aMissingLibraryStopsStartUp(String type, String hiddenPackage, String fix) {
        assertRefused(
                bare.withPropertyValues("chunk4j.store.type=" + type)
                        .withClassLoader(new FilteredClassLoader(hiddenPackage)),
                "not on the class path",
                fix);
    }

    @Test
    void severalDataSourcesNeedOneToBePrimaryOrNamedForTheStore() {
        ApplicationContextRunner two = bare.withPropertyValues("chunk4j.store.type=jdbc")
                .withBean("first", DataSource.class, StoreAutoConfigurationTest::newDataSource)
                .withBean("second", DataSource.class, StoreAutoConfigurationTest::newDataSource);

        assertRefused(two, "2 DataSource beans", "@Primary", "chunk4jDataSource");
        assertDurable(
                two.withBean("chunk4jDataSource", DataSource.class, () -> new DriverManagerDataSource(database.url())));
        assertThat(database.storedChunks()).isOne();
    }

    @Test
    void anUnknownDatabaseStopsStartUp() {
        assertRefused(
                onH2.withBean(DataSource.class, () -> callingItselfOracle(DataSource.class, newDataSource())),
                "'Oracle'",
                "PostgreSQL");
    }

    private static <T> T callingItselfOracle(Class<T> type, T real) {
        ProxyFactory proxy = new ProxyFactory(type, (MethodInterceptor) call -> switch (call.getMethod()
                .getName()) {
            case "getConnection" -> callingItselfOracle(Connection.class, (Connection) call.proceed());
            case "getMetaData" -> callingItselfOracle(DatabaseMetaData.class, (DatabaseMetaData) call.proceed());
            case "getDatabaseProductName" -> "Oracle";
            default -> call.proceed();
        });
        proxy.setTarget(real);
        return type.cast(proxy.getProxy());
    }

    @Test
    void aDatabaseThatCannotBeOpenedStopsStartUp() {
        assertRefused(
                onH2.withPropertyValues("spring.datasource.url=" + database.url() + ";IFEXISTS=TRUE"),
                "cannot reach",
                "spring.datasource");
    }

    @ParameterizedTest
    @ValueSource(strings = {"chunk4j.store.jdbc.timeout", "chunk4j.store.jdbc.max-connections"})
    void refusesALimitOfZero(String property) {
        assertRefused(onH2.withPropertyValues(property + "=0"), property);
    }

    /** Flyway refuses a schema that already has tables, so this fails if the store goes first. */
    @Test
    void createsItsTablesAfterFlyway(@TempDir Path migrations) throws IOException {
        Files.writeString(migrations.resolve("V1__invoice.sql"), "CREATE TABLE invoice (id INTEGER);");

        assertDurable(onH2.withConfiguration(AutoConfigurations.of(FlywayAutoConfiguration.class))
                .withPropertyValues("spring.flyway.locations=filesystem:" + migrations));
        assertThat(database.sql().queryForList("SELECT id FROM invoice")).isEmpty();
    }

    @Test
    void findsTheTablesThatLiquibaseCreatedFromTheShippedScript() {
        assertDurable(onH2.withConfiguration(AutoConfigurations.of(LiquibaseAutoConfiguration.class))
                .withPropertyValues(
                        "spring.liquibase.change-log=classpath:store/changelog.yaml",
                        "spring.liquibase.analytics-enabled=false",
                        "chunk4j.store.jdbc.initialize-schema=never"));
    }

    @Test
    void keepsTheScriptsInANativeImage() {
        RuntimeHints hints = new RuntimeHints();

        BeanUtils.instantiateClass(ChunkJdbcStoreAutoConfiguration.class.getAnnotation(ImportRuntimeHints.class)
                        .value()[0])
                .registerHints(hints, null);

        assertThat(RuntimeHintsPredicates.resource().forResource("io/chunk4j/jdbc/schema-mysql.sql"))
                .accepts(hints);
    }
}
