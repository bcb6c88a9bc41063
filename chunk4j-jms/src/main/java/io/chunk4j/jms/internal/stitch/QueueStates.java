package io.chunk4j.jms.internal.stitch;

import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.JmsServices;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** What the consumers of one connection factory know of each of its queues. Any thread may call it. */
public final class QueueStates {

    private final Supplier<JmsServices> services;
    private final Map<String, QueueState> byName = new ConcurrentHashMap<>();

    public QueueStates(Supplier<JmsServices> services) {
        this.services = services;
    }

    public QueueState of(JmsDestination queue) {
        return queue.temporary()
                ? new QueueState(queue, services.get())
                : byName.computeIfAbsent(queue.name(), name -> new QueueState(queue, services.get()));
    }
}
