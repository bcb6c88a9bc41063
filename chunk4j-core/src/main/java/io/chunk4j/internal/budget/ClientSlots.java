package io.chunk4j.internal.budget;

import io.chunk4j.internal.settings.Fairness;
import java.util.HashMap;
import java.util.Map;

/** Counts the listener calls in progress for each client, against the caps of a {@link Fairness}. Thread-safe. */
public final class ClientSlots {

    private final Fairness fairness;
    private final Map<String, Integer> calls = new HashMap<>();

    public ClientSlots(Fairness fairness) {
        this.fairness = fairness;
    }

    /** Takes a slot for a client if both caps allow it. */
    public synchronized boolean tryTake(String client) {
        int running = calls.getOrDefault(client, 0);
        if (running >= fairness.maxCallsPerClient() || (running == 0 && calls.size() >= fairness.maxClients())) {
            return false;
        }
        calls.put(client, running + 1);
        return true;
    }

    public synchronized void giveBack(String client) {
        calls.computeIfPresent(client, (key, running) -> running == 1 ? null : running - 1);
    }

    /** Returns the calls in progress by client. */
    public synchronized Map<String, Integer> calls() {
        return Map.copyOf(calls);
    }
}
