package io.chunk4j.jms.internal.stitch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.store.ChunkStore;
import io.chunk4j.store.PayloadKey;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Names a consumer's payloads in a store. The names are part of what a store holds, and never change.
 *
 * @param name is the same for all consumers that share out one stream of messages
 * @param several whether that stream merges destinations, each of which may bring a copy of one payload
 */
public record StoreKeys(String name, boolean several) {

    /** A payload's key, and the entries that are to be finished with it. */
    record Entry(PayloadKey key, List<PayloadKey> companions) {

        void finish(ChunkStore store) {
            store.finish(key);
            companions.forEach(store::finish);
        }
    }

    public static StoreKeys ofQueue(JmsDestination queue) {
        return new StoreKeys("jms:queue:" + queue.name(), queue.isSeveral());
    }

    public static StoreKeys ofSubscriber(JmsDestination topic) {
        return new StoreKeys("jms:subscriber:" + UUID.randomUUID(), topic.isSeveral());
    }

    public static StoreKeys ofSubscription(
            JmsDestination topic, boolean durable, String clientId, String subscription) {
        // The lengths keep names with a colon in them apart.
        return new StoreKeys(
                (durable ? "jms:durable:" : "jms:shared:")
                        + Stream.of(topic.name(), clientId, subscription)
                                .map(name -> name.length() + ":" + name)
                                .collect(Collectors.joining(":")),
                topic.isSeveral());
    }

    /** Returns the entry for a chunk that was sent to {@code origin}. The first origin to be seen has the plain name. */
    Entry entry(ChunkStore store, UUID payloadId, String origin) {
        PayloadKey plain = new PayloadKey(name, payloadId);
        if (!several) {
            return new Entry(plain, List.of());
        }
        PayloadKey ofCopy = new PayloadKey(name + "@" + origin, payloadId);
        PayloadKey election = StoreElection.named("first-copy", plain);
        return StoreElection.wins(store, election, origin.getBytes(UTF_8))
                ? new Entry(plain, List.of(ofCopy, election))
                : new Entry(ofCopy, List.of());
    }

    static String originOf(Message chunk) throws JMSException {
        return String.valueOf(chunk.getJMSDestination());
    }
}
