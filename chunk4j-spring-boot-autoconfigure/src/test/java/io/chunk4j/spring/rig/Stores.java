package io.chunk4j.spring.rig;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import io.chunk4j.spring.autoconfigure.ChunkJdbcStoreAutoConfiguration;
import java.util.List;
import io.chunk4j.spring.jms.JmsApp;


/** Shared stores for applications in this JVM. */
public final class Stores {
private Stores() {}

/** Returns the parts of an application that uses a new store on H2. */
public static List<Object> jdbc() { return List.of(JmsApp.newSharedStore(), DataSourceAutoConfiguration.class, ChunkJdbcStoreAutoConfiguration.class); }
}
