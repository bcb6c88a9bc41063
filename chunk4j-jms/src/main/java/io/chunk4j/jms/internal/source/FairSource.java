package io.chunk4j.jms.internal.source;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.jms.internal.message.Selectors;
import io.chunk4j.jms.internal.provider.Failures;
import io.chunk4j.jms.internal.session.ConnectionState;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.session.SideSessions;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Queue;
import jakarta.jms.Session;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.support.JmsUtils;

/**
 * Takes a queue's messages for one client at a time, in turns. The client is chosen by browsing, and only its messages
 * are selected, so those that must wait stay on the broker and lose none of their deliveries.
 * The session's thread receives, and any thread may close it.
 */
public final class FairSource implements Source {

    private static final Pattern IDENTIFIER =
            Pattern.compile("\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*");
    private static final Set<String> KEYWORDS =
            Set.of("NULL", "TRUE", "FALSE", "NOT", "AND", "OR", "BETWEEN", "LIKE", "IN", "IS", "ESCAPE");

    /** A client keeps its slot this long, since changing to another takes several requests. */
    private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private static final long POLL_MILLIS = 100;

    private final SessionState session;
    private final Queue queue;
    private final @Nullable String selector;
    private final FairnessScheduler clients;
    private final AtomicReference<@Nullable Turn> turn = new AtomicReference<>();
    private volatile @Nullable Session browsing;
    private volatile boolean closed;

    private record Turn(String client, MessageConsumer consumer, long start) {}

    private record Choice(String client, @Nullable String firstMessageId) {

        /** Names the first message too, which would block the queue if the provider read the client's name otherwise. */
        String messages() {
            return firstMessageId == null ? client : "(" + client + ") OR " + Selectors.message(firstMessageId);
        }
    }

    public FairSource(SessionState session, Queue queue, @Nullable String selector, FairnessScheduler clients) {
        this.session = session;
        this.queue = queue;
        this.selector = selector;
        this.clients = clients;
    }

    /** Throws {@link SetupException} unless selectors can tell the destination's clients apart. */
    public static void check(String destination, Fairness fairness, boolean topic) {
        if (topic) {
            throw new SetupException(
                    "The JMS topic " + Texts.quote(destination) + " has fairness, which needs a queue to browse.",
                    "Remove the fairness from its chunk4j.destinations entry.");
        }
        String header = fairness.header();
        if (!IDENTIFIER.matcher(header).matches() || KEYWORDS.contains(header.toUpperCase(Locale.ROOT))) {
            throw new SetupException(
                    "The fairness header " + Texts.quote(header) + " of the JMS queue " + Texts.quote(destination)
                            + " cannot be used in a message selector.",
                    "Name a property that is a Java identifier, such as clientId, in its chunk4j.destinations entry.");
        }
    }

    @Override
    public @Nullable Message receive(long millis) throws JMSException {
        long start = System.nanoTime();
        Turn current = turn.get();
        if (current != null && start - current.start() > TURN_NANOS) {
            endTurn();
        }
        do {
            resume();
            current = turn.get() == null ? beginTurn() : turn.get();
            if (current != null) {
                Message message = current.consumer().receive(POLL_MILLIS);
                if (message != null) {
                    return message;
                }
                endTurn();
            }
        } while (!closed && (millis == 0 || TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) < millis));
        return null;
    }

    private @Nullable Turn beginTurn() throws JMSException {
        Choice choice = awaitClient();
        if (choice == null) {
            return null;
        }
        String client = choice.client();
        try {
            MessageConsumer consumer =
                    session.uncached().createConsumer(queue, Selectors.and(selector, choice.messages()));
            turn.set(new Turn(client, consumer, System.nanoTime()));
            return turn.get();
        } catch (JMSException | RuntimeException e) {
            clients.giveBack(client);
            throw e;
        }
    }

    /** Takes a slot for the next client that has a message, or waits a moment. */
    private @Nullable Choice awaitClient() throws JMSException {
        try {
            if (!clients.choosing().tryLock(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                return null;
            }
            try {
                Choice choice = findClient();
                if (choice == null && clients.nextRound()) {
                    choice = findClient();
                }
                if (choice != null && clients.tryTake(choice.client())) {
                    return choice;
                }
                // Waiting under the lock keeps an idle queue at one poller, however many consumers it has.
                Thread.sleep(POLL_MILLIS);
                return null;
            } finally {
                clients.choosing().unlock();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failures.of("Interrupted while waiting for a client's turn", e);
        }
    }

    private @Nullable Choice findClient() throws JMSException {
        String eligible = clients.eligible();
        if (eligible == null || session.connection().isStopped()) {
            return null;
        }
        Session side = browsing;
        if (side == null) {
            ConnectionState connection = session.connection();
            side = connection.outsideTransaction(() -> connection.openSideSession(Session.AUTO_ACKNOWLEDGE));
            browsing = side;
        }
        Message next = SideSessions.peek(side, queue, Selectors.and(selector, eligible));
        return next == null ? null : new Choice(clients.clientOf(next), next.getJMSMessageID());
    }

    private void endTurn() {
        Turn ended = turn.getAndSet(null);
        if (ended != null) {
            JmsUtils.closeMessageConsumer(ended.consumer());
            clients.giveBack(ended.client());
        }
    }

    @Override
    public void returnPrefetched() {
        endTurn();
    }

    @Override
    public void resume() throws JMSException {
        if (closed) {
            throw new jakarta.jms.IllegalStateException("The consumer is closed");
        }
    }

    @Override
    public @Nullable MessageConsumer consumer() {
        return null;
    }

    @Override
    public void release() {
        closed = true;
        endTurn();
        JmsUtils.closeSession(browsing);
        browsing = null;
    }

    @Override
    public void close() {
        release();
    }
}
