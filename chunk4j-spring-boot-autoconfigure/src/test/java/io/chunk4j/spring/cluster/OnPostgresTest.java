package io.chunk4j.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.TestQueue;
import io.chunk4j.spring.store.PostgresServer;
import io.chunk4j.spring.store.StoreServer;
import io.chunk4j.spring.support.Payloads;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;

class OnPostgresTest extends SharedStoreCases {

    @AutoClose
    private static final PostgresServer SERVER = new PostgresServer();

    @Override
    StoreServer store() {
        return SERVER;
    }

    /** Writes to the store's own database, in a transaction that rolls back the first time. */
    static class Bookkeeper {
        @Autowired
        private DataSource dataSource;

        private final AtomicInteger attempts = new AtomicInteger();

        @Transactional
        @ChunkedListener("${queue}")
        public void book(String payload) {
            int attempt = attempts.incrementAndGet();
            new JdbcTemplate(dataSource).update("INSERT INTO booking VALUES (?, ?)", attempt, Payloads.digest(payload));
            if (attempt == 1) {
                throw new IllegalStateException("The first attempt fails");
            }
        }
    }

    @Test
    void theStoredPartsSurviveTheRollbackOfTheListenersTransaction() {
        JdbcTemplate sql = SERVER.database().sql();
        sql.execute("CREATE TABLE booking (attempt INTEGER, digest TEXT)");
        TestQueue queue = standardQueue("VisibilityTimeout=3");
        SqsApp app = listening(
                queue,
                withStore(
                        Bookkeeper.class,
                        DataSourceTransactionManagerAutoConfiguration.class,
                        TransactionAutoConfiguration.class,
                        "spring.datasource.hikari.auto-commit=false"));

        app.template().send(queue.name(), LARGE);

        app.awaitNothingLeft(queue);
        assertThat(sql.queryForList("SELECT attempt FROM booking", Integer.class))
                .contains(2)
                .doesNotContain(1);
        assertThat(sql.queryForList("SELECT digest FROM booking", String.class)).containsOnly(Payloads.digest(LARGE));
        awaitStored(0);
    }
}
