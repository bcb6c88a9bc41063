package io.chunk4j.spring.sqs;

import static io.chunk4j.spring.sqs.SqsRules.require;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * What AWS would know of one queue, as far as this JVM's {@link StrictSqs} layers have seen it. A receipt handle that
 * none of them saw is left to the emulator. Any thread may call it; its monitor guards all its state.
 */
final class QueueState {

    private static final Map<String, QueueState> QUEUES = new ConcurrentHashMap<>();
    private static final int FIFO_REQUESTS_A_SECOND = 300;

    private final boolean fifo;
    private final Map<String, Flight> byHandle = new HashMap<>();
    private final Map<String, Flight> byId = new HashMap<>();
    private final Map<Class<?>, Integer> requestsThisSecond = new HashMap<>();
    private long second;
    private Integer visibility;
    private int inFlightLimit = 120_000;

    /** A message's receives: the last handle is the one that counts. */
    private static final class Flight {
        final List<String> handles = new ArrayList<>();
        String id;
        Instant received;
        Instant visible;
        Instant changed = Instant.MIN;

        boolean isCurrent(String handle) {
            return handles.get(handles.size() - 1).equals(handle);
        }
    }

    private QueueState(String name) {
        fifo = name.endsWith(".fifo");
    }

    static QueueState of(String queueUrl) {
        return QUEUES.computeIfAbsent(queueUrl.substring(queueUrl.lastIndexOf('/') + 1), QueueState::new);
    }

    boolean isFifo() {
        return fifo;
    }

    synchronized void learn(Map<String, String> attributes) {
        if (attributes.containsKey("VisibilityTimeout")) {
            visibility = Integer.valueOf(attributes.get("VisibilityTimeout"));
        }
    }

    synchronized void limitInFlight(int messages) {
        inFlightLimit = messages;
    }

    /** Returns how many more messages may be in flight. */
    synchronized int room(Instant now) {
        return inFlightLimit - inFlight(now);
    }

    synchronized int inFlight(Instant at) {
        return (int) byId.values().stream()
                .filter(flight -> flight.visible.isAfter(at))
                .count();
    }

    synchronized boolean exceedsRate(Class<?> action) {
        long now = Duration.ofNanos(System.nanoTime()).toSeconds();
        if (now != second) {
            second = now;
            requestsThisSecond.clear();
        }
        return fifo && requestsThisSecond.merge(action, 1, Integer::sum) > FIFO_REQUESTS_A_SECOND;
    }

    synchronized void received(Message message, Integer timeout, Instant now) {
        Flight flight = byId.computeIfAbsent(message.messageId(), id -> new Flight());
        Integer seconds = timeout != null ? timeout : visibility;
        flight.id = message.messageId();
        flight.handles.add(message.receiptHandle());
        flight.received = now;
        flight.visible = now.plusSeconds(seconds != null ? seconds : SqsRules.MAX_VISIBILITY);
        flight.changed = Instant.MIN;
        byHandle.put(message.receiptHandle(), flight);
    }

    /** Returns false for a delete that AWS would accept and not carry out. */
    synchronized boolean checkDelete(String handle, Instant now) {
        Flight flight = byHandle.get(handle);
        if (flight == null) {
            return true;
        }
        require(
                !fifo || (flight.isCurrent(handle) && flight.visible.isAfter(now)),
                "InvalidParameterValue",
                "Value for parameter ReceiptHandle is invalid. Reason: The receipt handle has expired.");
        return flight.isCurrent(handle);
    }

    synchronized void deleted(String handle) {
        Flight flight = byHandle.get(handle);
        if (flight != null && flight.isCurrent(handle)) {
            byId.remove(flight.id);
            flight.handles.forEach(byHandle::remove);
        }
    }

    synchronized void checkChange(String handle, Integer timeout, Instant now) {
        SqsRules.checkRange("VisibilityTimeout", timeout, 0, SqsRules.MAX_VISIBILITY);
        Flight flight = byHandle.get(handle);
        if (flight == null || timeout == null) {
            return;
        }
        require(
                flight.isCurrent(handle) && flight.visible.isAfter(now),
                "InvalidParameterValue",
                "Value for parameter ReceiptHandle is invalid. Reason: Message does not exist or is not available for visibility timeout change.");
        require(
                Duration.between(flight.received, now).toSeconds() + timeout <= SqsRules.MAX_VISIBILITY,
                "InvalidParameterValue",
                "Value " + timeout
                        + " for parameter VisibilityTimeout is invalid. Reason: Total VisibilityTimeout for the message is beyond the limit [43200 seconds].");
    }

    synchronized boolean wasJustChanged(String handle, Instant now) {
        Flight flight = byHandle.get(handle);
        return flight != null && flight.changed.plusMillis(250).isAfter(now);
    }

    synchronized void changed(String handle, Integer timeout, Instant now) {
        Flight flight = byHandle.get(handle);
        if (flight != null && timeout != null && flight.isCurrent(handle)) {
            flight.visible = now.plusSeconds(timeout);
            flight.changed = now;
        }
    }

    synchronized void emptied() {
        byId.clear();
        byHandle.clear();
    }
}
