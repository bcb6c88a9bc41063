package io.chunk4j.spring.rig;

import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import io.chunk4j.spring.jms.JmsApp;
import java.util.List;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;

/** Shared stores for applications in this JVM. */
public final class Stores {
    private Stores() {}

    /** Returns the parts of an application that uses a new store on H2. */
    public static List<Object> jdbc() {
        return List.of(
                JmsApp.newSharedStore(), DataSourceAutoConfiguration.class, ChunkJdbcStoreAutoConfiguration.class);
    }
}
