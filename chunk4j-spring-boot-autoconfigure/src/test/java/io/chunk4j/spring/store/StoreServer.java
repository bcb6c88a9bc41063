package io.chunk4j.spring.store;

import java.time.Duration;
import java.util.List;

/** A real server behind a shared store, on loopback, which keeps its port and its data across restarts. */
public interface StoreServer extends AutoCloseable {

    /** Returns the properties that put an application's store on this server, as name=value. */
    List<String> properties();

    /** Returns the auto-configurations that such an application needs beside chunk4j's main one. */
    List<Class<?>> autoConfigurations();

    /** Ends the server without a clean shutdown. */
    void stop();

    /** Starts it again, and returns once it answers. */
    void start();

    /** Counts the chunks of all payloads. */
    long storedChunks();

    /** Brings everything that is stored this much closer to its expiry, as the passing of time would. */
    void elapse(Duration time);

    /** Makes the server refuse new chunks for lack of room, or take them again. */
    void setFull(boolean full);

    @Override
    void close();
}
