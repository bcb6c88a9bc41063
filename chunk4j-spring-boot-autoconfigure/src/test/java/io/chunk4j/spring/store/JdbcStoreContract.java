package io.chunk4j.spring.store;

import static io.chunk4j.test.internal.StoreFixtures.chunks;
import static io.chunk4j.test.internal.StoreFixtures.newKey;
import static io.chunk4j.test.internal.StoreFixtures.part;
import static io.chunk4j.test.internal.StoreFixtures.together;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chunk4j.ChunkException;
import io.chunk4j.internal.settings.Retention;
import io.chunk4j.spring.internal.store.jdbc.JdbcChunkStore;
import io.chunk4j.spring.internal.store.jdbc.SchemaInitialization;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import io.chunk4j.wire.Envelope;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.support.TransactionTemplate;

/** What the jdbc store must do on every database. */
abstract class JdbcStoreContract extends SharedStoreContract {

    abstract Database database();

    @Override
    ConfigurableApplicationContext startApplication() {
        return Applications.start(Database.autoConfigurations(), database().properties());
    }

    @Override
    ApplicationContextRunner otherApplication() {
        return database().application();
    }

    @Override
    protected void elapse(Duration time) {
        database().elapse(time);
    }

    @Test
    void neitherJoinsNorCommitsTheCallersTransaction() {
        DataSource plain = new DriverManagerDataSource(database().url());
        DataSource joining = new LazyConnectionDataSourceProxy(new TransactionAwareDataSourceProxy(plain));
        database().sql().execute("CREATE TABLE IF NOT EXISTS invoice (id INTEGER)");
        PayloadKey key = newKey();

        otherApplication()
                .withBean(DataSource.class, () -> joining)
                .run(other -> new TransactionTemplate(new DataSourceTransactionManager(plain))
                        .executeWithoutResult(transaction -> {
                            new JdbcTemplate(joining).update("INSERT INTO invoice VALUES (1)");
                            other.getBean(ChunkStore.class).put(key, part());
                            transaction.setRollbackOnly();
                        }));

        assertThat(store().indexes(key)).containsExactly(1);
        assertThat(database().sql().queryForList("SELECT id FROM invoice")).isEmpty();
    }

    @Test
    void commitsWithAutoCommitOffAndLeavesTheConnectionAsItWas() throws SQLException {
        PayloadKey key = newKey();
        try (Connection connection = new DriverManagerDataSource(database().url()).getConnection()) {
            connection.setAutoCommit(false);

            otherApplication()
                    .withBean(DataSource.class, () -> new SingleConnectionDataSource(connection, true))
                    .run(other -> {
                        other.getBean(ChunkStore.class).put(key, part());

                        assertThat(store().indexes(key)).containsExactly(1);
                        assertThat(connection.getAutoCommit()).isFalse();
                        assertThat(connection.getNetworkTimeout()).isZero();
                        try (Statement statement = connection.createStatement()) {
                            assertThat(statement.getQueryTimeout()).isZero();
                        }
                    });
        }
    }

    @Test
    void concurrentWritersSucceedOnASerializablePoolWithAutoCommitOff() {
        PayloadKey key = newKey();
        List<Envelope> chunks = chunks(15, 1000);

        otherApplication()
                .withPropertyValues(
                        "spring.datasource.hikari.auto-commit=false",
                        "spring.datasource.hikari.transaction-isolation=TRANSACTION_SERIALIZABLE")
                .run(other -> together(
                        chunks.size(), index -> other.getBean(ChunkStore.class).put(key, chunks.get(index))));

        assertThat(store().indexes(key)).hasSize(chunks.size());
    }

    @Test
    void givesUpOnALockedRowAndNamesTheTimeout() throws SQLException {
        PayloadKey key = newKey();
        store().put(key, part());
        try (Connection blocker = new DriverManagerDataSource(database().url()).getConnection()) {
            blocker.setAutoCommit(false);
            new JdbcTemplate(new SingleConnectionDataSource(blocker, true))
                    .update(
                            "UPDATE chunk4j_payload SET expires_at = 0 WHERE payload_id = ?",
                            key.payloadId().toString());

            otherApplication()
                    .withPropertyValues("chunk4j.store.jdbc.timeout=200ms")
                    .run(other -> {
                        assertThatThrownBy(() -> other.getBean(ChunkStore.class).renew(key))
                                .isInstanceOf(ChunkException.class)
                                .hasMessageContainingAll(key.toString(), "200 ms", "chunk4j.store.jdbc.timeout");
                        blocker.rollback();
                    });
        }
    }

    @Test
    void cleansUpMoreThanOneBatch() {
        store().finish(newKey());
        database()
                .sql()
                .update("INSERT INTO chunk4j_payload VALUES "
                        + IntStream.range(0, 520)
                                .mapToObj(number -> "('" + new UUID(0, number) + "', 'old', TRUE, 1)")
                                .collect(Collectors.joining(", ")));

        store().removeExpired();

        assertThat(database().sql().queryForList("SELECT destination_hash FROM chunk4j_payload", String.class))
                .isNotEmpty()
                .doesNotContain("old");
    }

    @Test
    void aMissingTableStopsStartUpAndInstancesThatStartTogetherCreateIt() {
        database().dropTables();
        try {
            otherApplication()
                    .withPropertyValues("chunk4j.store.jdbc.initialize-schema=never")
                    .run(other -> assertThat(other)
                            .getFailure()
                            .hasStackTraceContaining("SetupException")
                            .hasMessageContainingAll("initialize-schema=always", "classpath:io/chunk4j/jdbc/schema-"));
        } finally {
            together(
                    4,
                    number -> new JdbcChunkStore(
                            new DriverManagerDataSource(database().url()),
                            SchemaInitialization.ALWAYS,
                            Retention.DEFAULT,
                            Duration.ofMinutes(1)));
        }

        assertThat(store().put(newKey(), part())).isEqualTo(ChunkStore.PutResult.STORED);
    }

    @Test
    void readsAndWritesTheGoldenRows() {
        JdbcTemplate sql = database().sql();
        String id = "00112233-4455-4677-8899-aabbccddeeff";
        String ofGolden = " WHERE payload_id = '" + id + "' AND destination_hash = '" + Golden.HASH + "'";
        sql.update(
                "INSERT INTO chunk4j_payload (payload_id, destination_hash, finished, expires_at) VALUES (?, ?, FALSE, 4102444800000)",
                id,
                Golden.HASH);
        sql.update(
                "INSERT INTO chunk4j_chunk (payload_id, destination_hash, chunk_index, envelope) VALUES (?, ?, 1, ?)",
                id,
                Golden.HASH,
                Golden.PART);

        Envelope part = store().get(Golden.KEY, 1).orElseThrow();
        sql.update("DELETE FROM chunk4j_payload" + ofGolden);
        store().put(Golden.KEY, part);

        assertThat(sql.queryForObject(
                        "SELECT envelope FROM chunk4j_chunk" + ofGolden + " AND chunk_index = 1", byte[].class))
                .isEqualTo(Golden.PART);
        Instant due = Instant.now().plus(Duration.ofDays(29));
        assertThat(Instant.ofEpochMilli(
                        sql.queryForObject("SELECT expires_at FROM chunk4j_payload" + ofGolden, Long.class)))
                .isBetween(due.minusSeconds(600), due.plusSeconds(1));
        store().finish(Golden.KEY);
        assertThat(sql.queryForObject("SELECT finished FROM chunk4j_payload" + ofGolden, Boolean.class))
                .isTrue();
    }
}
