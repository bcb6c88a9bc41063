package io.chunk4j.spring.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;

class PostgresStoreTest extends JdbcStoreContract {

    private PostgresServer server;

    @Override
    ConfigurableApplicationContext startApplication() {
        server = new PostgresServer();
        return super.startApplication();
    }

    @Override
    Database database() {
        return server.database();
    }

    @Override
    void stopServer() {
        server.close();
    }

    @Test
    void createsNoTablesByDefault() {
        server.database().sql().execute("CREATE SCHEMA empty");

        Applications.of(
                        Database.autoConfigurations(),
                        List.of(
                                "chunk4j.store.type=jdbc",
                                "spring.datasource.url=" + database().url() + "&currentSchema=empty"))
                .run(other ->
                        assertThat(other).getFailure().hasMessageContaining("io/chunk4j/jdbc/schema-postgresql.sql"));
    }
}
