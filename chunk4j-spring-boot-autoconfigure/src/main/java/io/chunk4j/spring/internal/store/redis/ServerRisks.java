package io.chunk4j.spring.internal.store.redis;

import static java.util.Objects.requireNonNull;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** Finds the server settings under which a chunk that the broker has already deleted could be lost. */
final class ServerRisks {

    private static final Logger LOG = System.getLogger(RedisChunkStore.class.getName());

    private static final String ELASTICACHE = "ElastiCache replicates asynchronously, so a fail-over loses the newest"
            + " chunks, and their payloads. Use Multi-AZ to keep that loss small, or, to rule it out, MemoryDB or the"
            + " jdbc store.";

    /** It offers a cure for a hosted server too, since not every one says what it is. */
    private static final String NO_LOG = "Redis has no append-only file, so a restart loses the chunks stored since its"
            + " last snapshot, and their payloads. On a server of your own, set appendonly to yes and appendfsync to"
            + " always. Where a hosted one has no such setting, use a durable service, such as MemoryDB, or the jdbc"
            + " store.";

    private ServerRisks() {}

    /** Asks with INFO, since hosted services disable CONFIG. */
    static void log(RedisConnectionFactory connections) {
        try (RedisConnection connection = connections.getConnection()) {
            of(requireNonNull(connection.serverCommands().info())).forEach(risk -> LOG.log(Level.WARNING, risk));
        } catch (RuntimeException e) {
            LOG.log(
                    Level.WARNING,
                    "Could not ask Redis for its settings. The redis store needs maxmemory-policy noeviction and a"
                            + " server that keeps what it has acknowledged, or chunks can be lost: "
                            + NestedExceptionUtils.getMostSpecificCause(e));
        }
    }

    static Set<String> of(Properties info) {
        Set<String> risks = new TreeSet<>();
        boolean logsToDisk = true;
        // In a cluster, each name has its node's address in front.
        for (String name : info.stringPropertyNames()) {
            String value = info.getProperty(name);
            if (name.endsWith("maxmemory_policy")
                    && !value.equals("noeviction")
                    && !"0".equals(info.getProperty(name.replace("maxmemory_policy", "maxmemory")))) {
                risks.add("Redis has maxmemory-policy " + value + ", so it evicts chunks when it is full, and their"
                        + " payloads are lost. Set maxmemory-policy to noeviction; on ElastiCache, in a custom"
                        + " parameter group.");
            }
            logsToDisk &= !(name.endsWith("aof_enabled") && value.equals("0"));
        }
        if (isService(info, "elasticache")) {
            risks.add(ELASTICACHE);
        } else if (!logsToDisk && !isService(info, "memorydb")) {
            risks.add(NO_LOG);
        }
        return risks;
    }

    /** Amazon's services give their name as the operating system. */
    private static boolean isService(Properties info, String service) {
        return info.stringPropertyNames().stream()
                .filter(name -> name.equals("os") || name.endsWith(".os"))
                .anyMatch(
                        name -> info.getProperty(name).toLowerCase(Locale.ROOT).contains(service));
    }
}
