package io.chunk4j.spring.internal.listener;

import io.chunk4j.internal.SetupException;
import io.chunk4j.spring.Transport;

/** Puts annotated methods on one transport's listener containers. Each transport on the class path has one such bean. */
public interface ListenerRegistrar {

    Transport transport();

    /** Tells whether the application has this transport set up. It is asked once all singletons exist. */
    boolean isActive();

    /**
     * Registers a listener, once all singletons exist or, for a lazy bean, while the context is running.
     *
     * @throws SetupException if the transport cannot serve it
     */
    void register(ListenerDefinition listener);
}
