package io.chunk4j.spring.store;

import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Runs on the scratch database whose JDBC URL, with user and password, is given. {@code .ci/mariadb} starts one. */
@EnabledIfSystemProperty(named = MariaDbStoreTest.URL, matches = ".+")
class MariaDbStoreTest extends JdbcStoreContract {

    static final String URL = "chunk4j.test.mariadb.url";

    @Override
    Database database() {
        return new Database(System.getProperty(URL));
    }

    @Override
    void stopServer() {
        database().dropTables();
    }
}
