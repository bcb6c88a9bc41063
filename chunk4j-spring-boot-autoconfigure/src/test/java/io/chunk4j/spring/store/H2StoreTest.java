package io.chunk4j.spring.store;

class H2StoreTest extends JdbcStoreContract {

    private final Database database = new Database(Database.inMemory().url() + ";TIME ZONE=Asia/Kolkata");

    @Override
    Database database() {
        return database;
    }

    @Override
    void stopServer() {
        database.sql().execute("DROP ALL OBJECTS");
    }
}
