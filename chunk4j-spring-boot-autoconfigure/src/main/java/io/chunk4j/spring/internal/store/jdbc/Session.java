package io.chunk4j.spring.internal.store.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/**
 * One borrowed connection, on which each statement commits by itself and is bounded in time. Closing it gives the
 * connection back with the settings that it came with.
 */
final class Session implements AutoCloseable {

    private static final int MAX_ATTEMPTS = 20;

    private final Connection connection;
    private final Dialect dialect;
    private final JdbcTemplate jdbc;
    private final boolean hadAutoCommit;
    private final int hadNetworkTimeout;

    private Session(Connection connection, Dialect dialect, Duration timeout) throws SQLException {
        this.connection = connection;
        this.dialect = dialect;
        this.hadAutoCommit = connection.getAutoCommit();
        int seconds = (int) Math.min(3600, (timeout.toMillis() + 999) / 1000);
        // The query timeout needs a server that answers; this one, a little later, frees the thread without.
        this.hadNetworkTimeout = swapNetworkTimeout((seconds + 1) * 1000);
        if (!hadAutoCommit) {
            connection.setAutoCommit(true);
        }
        this.jdbc = new JdbcTemplate(new SingleConnectionDataSource(connection, true));
        // H2 would keep it for the connection's next user, and has a lock timeout of its own.
        if (dialect != Dialect.H2) {
            jdbc.setQueryTimeout(seconds);
        }
    }

    static Session open(DataSource dataSource, Dialect dialect, Duration timeout) {
        try {
            Connection connection = dataSource.getConnection();
            try {
                return new Session(connection, dialect, timeout);
            } catch (SQLException | RuntimeException e) {
                connection.close();
                throw e;
            }
        } catch (SQLException e) {
            throw new CannotGetJdbcConnectionException("Could not get a connection", e);
        }
    }

    <T> List<T> query(String sql, Class<T> type, Object... arguments) {
        return retried(() -> jdbc.query(sql, (row, number) -> row.getObject(1, type), arguments));
    }

    List<byte[]> queryBytes(String sql, Object... arguments) {
        return retried(() -> jdbc.query(sql, (row, number) -> row.getBytes(1), arguments));
    }

    /** Returns whether a row changed. */
    boolean update(String sql, Object... arguments) {
        return retried(() -> jdbc.update(sql, arguments)) > 0;
    }

    /** Returns false if a row with that key is there already. */
    boolean insertUnlessPresent(String sql, Object... arguments) {
        try {
            return update(sql + dialect.unlessPresent, arguments);
        } catch (DuplicateKeyException e) {
            return false;
        }
    }

    Connection connection() {
        return connection;
    }

    /** Repeats a statement that lost a deadlock, or a conflict under an isolation level that the pool chose. */
    private static <T> T retried(Supplier<T> statement) {
        for (int attempt = 1; ; attempt++) {
            try {
                return statement.get();
            } catch (ConcurrencyFailureException e) {
                if (attempt == MAX_ATTEMPTS) {
                    throw e;
                }
                LockSupport.parkNanos(
                        ThreadLocalRandom.current().nextLong(TimeUnit.MILLISECONDS.toNanos(2L * attempt)));
            }
        }
    }

    private int swapNetworkTimeout(int millis) throws SQLException {
        try {
            int previous = connection.getNetworkTimeout();
            connection.setNetworkTimeout(Runnable::run, millis);
            return previous;
        } catch (SQLFeatureNotSupportedException e) {
            return 0;
        }
    }

    @Override
    public void close() {
        try (connection) {
            if (!connection.isClosed()) {
                if (!hadAutoCommit) {
                    connection.setAutoCommit(false);
                }
                swapNetworkTimeout(hadNetworkTimeout);
            }
        } catch (SQLException e) {
            throw new CannotGetJdbcConnectionException("Could not give a connection back", e);
        }
    }
}
