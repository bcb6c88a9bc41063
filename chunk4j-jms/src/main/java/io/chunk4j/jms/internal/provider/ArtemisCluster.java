package io.chunk4j.jms.internal.provider;

import jakarta.jms.Session;
import java.util.Collection;
import java.util.Objects;

/** Asks Artemis's own client about its broker's cluster, for which JMS has no method. */
public final class ArtemisCluster {

    private ArtemisCluster() {}

    /** Tells whether a session is known to be on a node that has others beside it. */
    public static boolean hasSeveralNodes(Session session) {
        Object unpooled = Objects.requireNonNullElse(Getters.follow(session, "getInternalSession"), session);
        return Getters.follow(
                                unpooled,
                                "getCoreSession",
                                "getSessionFactory",
                                "getServerLocator",
                                "getTopology",
                                "getMembers")
                        instanceof Collection<?> nodes
                && nodes.size() > 1;
    }
}
