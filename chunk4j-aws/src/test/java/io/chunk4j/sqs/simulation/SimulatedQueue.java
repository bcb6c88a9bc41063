package io.chunk4j.sqs.simulation;

import io.chunk4j.sqs.internal.format.Note;
import io.chunk4j.wire.Envelope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import software.amazon.awssdk.services.sqs.model.Message;
import software.amazon.awssdk.services.sqs.model.MessageAttributeValue;

/**
 * A queue with SQS's rules for visibility, receive counts, redrive and FIFO groups. A receive takes a random few of the
 * oldest messages, and a new message goes to a random one of the open polls.
 */
final class SimulatedQueue {

    static final Duration TIMEOUT = Duration.ofSeconds(30);

    /** How many of the oldest visible messages a receive chooses from. */
    private static final int WINDOW = 20;

    static final class Stored {
        final Message message;
        final String group;
        final long sentAt;
        long firstReceivedAt;
        long visibleAt;
        int receives;

        Stored(Message message, String group, long sentAt) {
            this.message = message;
            this.group = group;
            this.sentAt = sentAt;
        }
    }

    private record OpenPoll(int max, Consumer<List<Message>> reply) {}

    final List<Stored> deadLetters = new ArrayList<>();
    long partReceives;
    long notes;

    /** Sends, deletes and changes of visibility, a message each. */
    long writes;

    private final Timeline time;
    private final boolean fifo;
    private final int maxReceiveCount;
    private final Map<String, Stored> messages = new LinkedHashMap<>();
    private final List<OpenPoll> polls = new ArrayList<>();
    private long ids;

    SimulatedQueue(Timeline time, boolean fifo, int maxReceiveCount) {
        this.time = time;
        this.fifo = fifo;
        this.maxReceiveCount = maxReceiveCount;
    }

    boolean isEmpty() {
        return messages.isEmpty();
    }

    /** A null group is one of the message's own. */
    void send(String body, String group, Map<String, MessageAttributeValue> attributes) {
        String id = "m" + ids++;
        writes++;
        notes += attributes.containsKey(Note.ATTRIBUTE) ? 1 : 0;
        messages.put(
                id,
                new Stored(
                        Message.builder()
                                .messageId(id)
                                .body(body)
                                .messageAttributes(attributes)
                                .build(),
                        group == null ? id : group,
                        time.now()));
        servePolls();
    }

    void receive(int max, long waitMillis, Consumer<List<Message>> reply) {
        OpenPoll poll = new OpenPoll(max, reply);
        polls.add(poll);
        servePolls();
        time.after(waitMillis, () -> {
            if (polls.remove(poll)) {
                reply.accept(List.of());
            }
        });
    }

    boolean delete(String handle) {
        writes++;
        Stored stored = current(handle);
        if (stored != null) {
            messages.remove(stored.message.messageId());
            servePolls();
        }
        return stored != null;
    }

    boolean changeVisibility(String handle, int seconds) {
        writes++;
        Stored stored = current(handle);
        if (stored == null || stored.visibleAt <= time.now()) {
            return false;
        }
        hide(stored, seconds * 1000L);
        return true;
    }

    private Stored current(String handle) {
        Stored stored = messages.get(handle.substring(0, handle.indexOf('#')));
        return stored != null && handle.endsWith("#" + stored.receives) ? stored : null;
    }

    private void hide(Stored stored, long millis) {
        stored.visibleAt = time.now() + millis;
        time.after(millis, this::servePolls);
    }

    private void servePolls() {
        while (!polls.isEmpty()) {
            OpenPoll poll = polls.get(time.random.nextInt(polls.size()));
            List<Message> taken = take(poll.max());
            if (taken.isEmpty()) {
                return;
            }
            polls.remove(poll);
            poll.reply().accept(taken);
        }
    }

    private List<Message> take(int max) {
        Set<String> locked = new HashSet<>();
        Map<String, List<Stored>> groups = new LinkedHashMap<>();
        for (Stored stored : List.copyOf(messages.values())) {
            if (stored.visibleAt > time.now()) {
                locked.add(stored.group);
            } else if (stored.receives >= maxReceiveCount) {
                deadLetters.add(messages.remove(stored.message.messageId()));
            } else {
                groups.computeIfAbsent(fifo ? stored.group : stored.message.messageId(), group -> new ArrayList<>())
                        .add(stored);
            }
        }
        groups.keySet().removeAll(fifo ? locked : Set.of());
        List<List<Stored>> oldest =
                new ArrayList<>(groups.values().stream().limit(WINDOW).toList());
        Collections.shuffle(oldest, time.random);
        int size = time.random.nextInt(4) == 0 ? 1 + time.random.nextInt(max) : max;
        return oldest.stream()
                .flatMap(List::stream)
                .limit(size)
                .map(this::giveOut)
                .toList();
    }

    private Message giveOut(Stored stored) {
        stored.firstReceivedAt = stored.receives++ == 0 ? time.now() : stored.firstReceivedAt;
        hide(stored, TIMEOUT.toMillis());
        String body = stored.message.body();
        partReceives += Envelope.isEnvelope(body) && Envelope.fromText(body).index() > 0 ? 1 : 0;
        return stored.message.toBuilder()
                .receiptHandle(stored.message.messageId() + "#" + stored.receives)
                .attributesWithStrings(Map.of(
                        "SentTimestamp",
                        Long.toString(stored.sentAt),
                        "ApproximateFirstReceiveTimestamp",
                        Long.toString(stored.firstReceivedAt),
                        "ApproximateReceiveCount",
                        Integer.toString(stored.receives),
                        "MessageGroupId",
                        fifo ? stored.group : ""))
                .build();
    }
}
