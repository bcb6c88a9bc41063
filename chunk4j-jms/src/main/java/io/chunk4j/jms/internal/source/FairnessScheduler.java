package io.chunk4j.jms.internal.source;

import io.chunk4j.internal.budget.ClientSlots;
import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.jms.internal.message.Selectors;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of a queue's clients may be served next. A client is known by the selector that finds its messages.
 * Consumers' threads call it. Its monitor guards the rounds, and {@link #choosing} is held around a browse.
 */
public final class FairnessScheduler {

    /** Bounds the selector that passes over the clients of this round. */
    private static final int MAX_ROUND = 32;

    /** Keeps the selector for a whole round within the 64 KiB that ActiveMQ Classic can send. */
    private static final int MAX_NAME_LENGTH = 256;

    private final Fairness fairness;
    private final ClientSlots slots;
    private final Set<String> servedThisRound = new HashSet<>();
    private final Set<String> yielding = new HashSet<>();
    private final ReentrantLock choosing = new ReentrantLock(true);

    /** Whether the last {@link #eligible} had no place for another client, and so says nothing about who waits. */
    private boolean wasFull;

    public FairnessScheduler(Fairness fairness) {
        this.fairness = fairness;
        this.slots = new ClientSlots(fairness);
    }

    /** Returns the lock under which one consumer at a time looks for a client. */
    ReentrantLock choosing() {
        return choosing;
    }

    /** Returns the client of a message. Its selector is true or false, and never unknown, so that it can be negated. */
    String clientOf(Message message) throws JMSException {
        String header = fairness.header();
        Object value = message.getObjectProperty(header);
        if (value == null) {
            return header + " IS NULL";
        }
        String literal;
        if (value instanceof String text && text.length() <= MAX_NAME_LENGTH) {
            literal = Selectors.literal(text);
        } else if (value instanceof Boolean
                || value instanceof Long
                || value instanceof Integer
                || value instanceof Short
                || value instanceof Byte) {
            literal = value.toString().toUpperCase(Locale.ROOT);
        } else {
            // No literal that a selector can hold is sure to equal such a value, so the message is a client of its own.
            return Selectors.message(message.getJMSMessageID());
        }
        return header + " IS NOT NULL AND " + header + " = " + literal;
    }

    /** Returns the selector for clients that have a free slot and have not had their turn, or null if there are none. */
    synchronized @Nullable String eligible() {
        Map<String, Integer> calls = slots.calls();
        Set<String> passedOver = new TreeSet<>();
        calls.forEach((client, running) -> {
            if (running >= fairness.maxCallsPerClient()) {
                passedOver.add(client);
            }
        });
        wasFull = calls.size() >= fairness.maxClients();
        if (!wasFull) {
            passedOver.addAll(servedThisRound);
            return passedOver.isEmpty() ? "" : "NOT (" + anyOf(passedOver) + ")";
        }
        Set<String> active = new TreeSet<>(calls.keySet());
        active.removeAll(passedOver);
        // A client that always has a second call running would never make way for one that waits.
        active.removeAll(yielding);
        return active.isEmpty() ? null : anyOf(active);
    }

    /** Begins a new round, if every waiting client has had its turn. Tells whether that changes anything. */
    synchronized boolean nextRound() {
        if (wasFull || servedThisRound.isEmpty()) {
            return false;
        }
        servedThisRound.clear();
        return true;
    }

    synchronized boolean tryTake(String client) {
        if (!slots.tryTake(client)) {
            return false;
        }
        if (servedThisRound.size() >= MAX_ROUND) {
            servedThisRound.clear();
        }
        servedThisRound.add(client);
        return true;
    }

    /** Gives a slot back. While all places for clients are taken, the client gets no new one until it has left. */
    synchronized void giveBack(String client) {
        slots.giveBack(client);
        yielding.add(client);
        yielding.retainAll(slots.calls().keySet());
    }

    private static String anyOf(Set<String> clients) {
        return clients.stream().map(client -> "(" + client + ")").collect(Collectors.joining(" OR "));
    }
}
