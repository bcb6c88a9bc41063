package io.chunk4j.spring.internal.store.redis;

import static java.util.Objects.requireNonNull;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** Finds the server settings under which a chunk that the broker has already deleted could be lost. */
final class ServerRisks {

    private static final Logger LOG = System.getLogger(RedisChunkStore.class.getName());

    private ServerRisks() {}

    /** Asks with INFO, since hosted services disable CONFIG. */
    static void log(RedisConnectionFactory connections) {
        try (RedisConnection connection = connections.getConnection()) {
            of(requireNonNull(connection.serverCommands().info())).forEach(risk -> LOG.log(Level.WARNING, risk));
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Could not ask Redis for its settings. The redis store needs maxmemory-policy noeviction and"
                            + " appendonly yes, or chunks can be lost: "
                            + NestedExceptionUtils.getMostSpecificCause(e));
        }
    }

    private static Set<String> of(Properties info) {
        Set<String> risks = new TreeSet<>();
        // In a cluster, each name has its node's address in front.
        for (String name : info.stringPropertyNames()) {
            String value = info.getProperty(name);
            if (name.endsWith("maxmemory_policy")
                    && !value.equals("noeviction")
                    && !"0".equals(info.getProperty(name.replace("maxmemory_policy", "maxmemory")))) {
                risks.add("Redis has maxmemory-policy " + value + ", so it evicts chunks when it is full, and their"
                        + " payloads are lost. Set maxmemory-policy to noeviction.");
            }
            if (name.endsWith("aof_enabled") && value.equals("0")) {
                risks.add("Redis has no append-only file, so a restart loses the chunks stored since its last snapshot,"
                        + " and their payloads. Set appendonly to yes and appendfsync to always.");
            }
        }
        return risks;
    }
}
