package io.chunk4j.spring.internal.store.jdbc;

import io.chunk4j.internal.SetupException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.time.Duration;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.datasource.init.ScriptUtils;

/** Finds the dialect at start-up, and makes sure that the tables are there. */
final class Schema {

    private static final int MAX_ATTEMPTS = 5;

    private Schema() {}

    static Dialect prepare(DataSource dataSource, SchemaInitialization initialization, Duration timeout) {
        Dialect dialect;
        boolean inMemory;
        try (Connection connection = dataSource.getConnection()) {
            DatabaseMetaData database = connection.getMetaData();
            dialect = Dialect.of(database.getDatabaseProductName());
            inMemory = dialect == Dialect.H2 && database.getURL().contains(":mem:");
        } catch (SQLException e) {
            throw new SetupException(
                    "The jdbc store cannot reach its database: " + e.getMessage(),
                    "Start the database, or correct spring.datasource.*.",
                    e);
        }
        try (Session session = Session.open(dataSource, dialect, timeout)) {
            DataAccessException problem = probe(session);
            if (problem != null && initialization.appliesTo(inMemory)) {
                create(session, dialect);
                problem = probe(session);
            }
            if (problem != null) {
                throw new SetupException(
                        "The jdbc store cannot read its tables chunk4j_payload and chunk4j_chunk: " + reason(problem),
                        "Set chunk4j.store.jdbc.initialize-schema=always, or add classpath:" + dialect.script
                                + " to your migrations and let the application's user read and write both tables.",
                        problem);
            }
        }
        return dialect;
    }

    private static @Nullable DataAccessException probe(Session session) {
        try {
            session.query(
                    "SELECT p.expires_at, p.finished, c.chunk_index, c.envelope FROM chunk4j_payload p JOIN chunk4j_chunk c"
                            + " ON c.payload_id = p.payload_id AND c.destination_hash = p.destination_hash WHERE 1 = 0",
                    Long.class);
            return null;
        } catch (DataAccessException e) {
            return e;
        }
    }

    /** Instances that start together collide even on IF NOT EXISTS; the loser tries again and finds the object there. */
    private static void create(Session session, Dialect dialect) {
        for (int attempt = 1; ; attempt++) {
            try {
                ScriptUtils.executeSqlScript(
                        session.connection(), new ClassPathResource(dialect.script, Schema.class.getClassLoader()));
                return;
            } catch (DataAccessException e) {
                if (attempt == MAX_ATTEMPTS) {
                    throw new SetupException(
                            "The jdbc store could not create its tables: " + reason(e),
                            "Let the application's user create tables, or run classpath:" + dialect.script
                                    + " as a user who can.",
                            e);
                }
            }
        }
    }

    private static String reason(DataAccessException failure) {
        return String.valueOf(NestedExceptionUtils.getMostSpecificCause(failure).getMessage());
    }
}
