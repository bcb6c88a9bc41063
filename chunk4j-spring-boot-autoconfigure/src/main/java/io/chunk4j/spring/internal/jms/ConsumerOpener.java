package io.chunk4j.spring.internal.jms;

import static java.util.Objects.requireNonNull;

import io.chunk4j.store.ChunkStore;
import jakarta.jms.Destination;
import jakarta.jms.InvalidSelectorException;
import jakarta.jms.JMSException;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Queue;
import jakarta.jms.TopicSubscriber;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves a session's calls that create a consumer, and chooses how that consumer stitches. */
final class ConsumerOpener {

    private final ChunkingSession session;
    private final JmsTransport transport;
    private final Method method;
    private final Object[] arguments;
    private final Address address;
    private final @Nullable String subscription;
    private final @Nullable String selector;

    /** The arguments are (destination, [subscription], [selector], [no local]). */
    ConsumerOpener(ChunkingSession session, Method method, Object[] arguments) throws JMSException {
        this.session = session;
        this.transport = session.transport();
        this.method = method;
        this.arguments = arguments;
        this.address = Address.of((Destination) arguments[0], transport);
        boolean named = !method.getName().equals("createConsumer");
        int selectorAt = named ? 2 : 1;
        this.subscription = named ? String.valueOf(arguments[1]) : null;
        this.selector = arguments.length > selectorAt ? (String) arguments[selectorAt] : null;
    }

    MessageConsumer open() throws Throwable {
        StitchIn stitchIn = transport.settings().stitchIn().apply(address.name());
        if (stitchIn == StitchIn.NONE) {
            return wrap(asAsked(), null);
        }
        if (!(address.destination() instanceof Queue)) {
            return wrap(asAsked(), forTopic());
        }
        if (stitchIn == StitchIn.STORE) {
            return wrap(isFair() ? fair(selector) : asAsked(), inSharedStore(queueKey(), "stitch-in is store"));
        }
        String withoutParts = Selectors.and(Selectors.NO_PARTS, selector);
        Source source;
        try {
            source = isFair()
                    ? fair(withoutParts)
                    : new PlainSource(() -> session.target().createConsumer(address.destination(), withoutParts), true);
        } catch (InvalidSelectorException | UnsupportedOperationException e) {
            // If the caller's own selector is the trouble, this throws what the provider has to say about that.
            return wrap(asAsked(), inSharedStore(queueKey(), "its provider has no message selectors"));
        }
        ChunkStore store = transport.runtime().store();
        boolean mayStore = stitchIn == StitchIn.AUTO && store.isDurable() && !address.temporary();
        return wrap(source, new SelectorStitching(intake(), state(), selector, mayStore ? store : null, queueKey()));
    }

    private Stitching forTopic() throws JMSException {
        if (subscription != null) {
            return forSubscription();
        }
        // On Artemis, address::queue names a lasting subscription, whose messages its consumers share out.
        return address.name().contains("::") && session.connection().isArtemis()
                ? inSharedStore(queueKey(), "its name includes that of a subscription")
                : StoreStitching.forSubscriber(intake());
    }

    private Stitching forSubscription() throws JMSException {
        String clientId = Objects.requireNonNullElse(session.connection().clientId(), "");
        // The lengths keep names with a colon in them apart.
        String key = "jms:" + (method.getName().contains("Durable") ? "durable:" : "shared:")
                + Stream.of(address.name(), clientId, requireNonNull(subscription))
                        .map(name -> name.length() + ":" + name)
                        .collect(Collectors.joining(":"));
        return inSharedStore(key, "it is read through a durable or shared subscription");
    }

    private Stitching inSharedStore(String key, String reason) {
        ChunkStore store = transport.runtime().store();
        if (store.isDurable()) {
            return StoreStitching.shared(intake(), store, key);
        }
        String problem = "Payloads of several chunks on " + address.destinationId() + " need a shared store, because "
                + reason + ". Set chunk4j.store.type to jdbc or redis.";
        transport.warnOnce(problem + " Until then they are left for the dead-letter queue.");
        return new SingleChunkStitching(intake(), problem);
    }

    private String queueKey() {
        return "jms:queue:" + address.name();
    }

    private boolean isFair() {
        return address.policy().fairness() != null;
    }

    private Source fair(@Nullable String messages) {
        return new FairSource(session, (Queue) address.destination(), messages, state().clients());
    }

    private QueueState state() {
        return session.connection().factory().state(address);
    }

    private Intake intake() {
        return new Intake(session, address);
    }

    private Source asAsked() throws Throwable {
        if (address.destination() instanceof Queue queue) {
            return new PlainSource(() -> session.target().createConsumer(queue, selector), true);
        }
        Object subscriber = requireNonNull(Decorator.pass(session.target(), method, arguments));
        return new PlainSource(() -> (MessageConsumer) subscriber, false);
    }

    private MessageConsumer wrap(Source source, @Nullable Stitching stitching) {
        ChunkingConsumer consumer = new ChunkingConsumer(session, source, stitching, selector);
        session.add(consumer);
        return consumer.as(TopicSubscriber.class);
    }
}
