package io.chunk4j.spring.store;

import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A database that is reached by its URL, which includes the user. */
public record Database(String url) {

    public static Database inMemory() {
        return new Database("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1;USER=sa");
    }

    public List<String> properties() {
        return List.of(
                "chunk4j.store.type=jdbc",
                "chunk4j.store.jdbc.initialize-schema=always",
                "spring.datasource.url=" + url);
    }

    static List<Class<?>> autoConfigurations() {
        return List.of(DataSourceAutoConfiguration.class, ChunkJdbcStoreAutoConfiguration.class);
    }

    ApplicationContextRunner application() {
        return Applications.of(autoConfigurations(), properties());
    }

    /** Returns a way to run SQL, each time on a new connection that no application knows of. */
    public JdbcTemplate sql() {
        return new JdbcTemplate(new DriverManagerDataSource(url));
    }

    long storedChunks() {
        return sql().queryForObject("SELECT COUNT(*) FROM chunk4j_chunk", Long.class);
    }

    void elapse(Duration time) {
        sql().update("UPDATE chunk4j_payload SET expires_at = expires_at - ?", time.toMillis());
    }

    void dropTables() {
        sql().execute("DROP TABLE IF EXISTS chunk4j_chunk");
        sql().execute("DROP TABLE IF EXISTS chunk4j_payload");
    }
}
