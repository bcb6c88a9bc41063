package io.chunk4j.jms.internal.proxy;

import static java.util.Objects.requireNonNull;

import io.chunk4j.jms.internal.message.Selectors;
import io.chunk4j.jms.internal.provider.ClassicOptions;
import io.chunk4j.jms.internal.provider.Provider;
import io.chunk4j.jms.internal.provider.ProxyHandler;
import io.chunk4j.jms.internal.session.JmsDestination;
import io.chunk4j.jms.internal.session.SessionState;
import io.chunk4j.jms.internal.session.StitchIn;
import io.chunk4j.jms.internal.source.FairSource;
import io.chunk4j.jms.internal.source.PlainSource;
import io.chunk4j.jms.internal.source.Source;
import io.chunk4j.jms.internal.stitch.ChunkReader;
import io.chunk4j.jms.internal.stitch.HeadStitching;
import io.chunk4j.jms.internal.stitch.QueueStates;
import io.chunk4j.jms.internal.stitch.SingleChunkStitching;
import io.chunk4j.jms.internal.stitch.Stitching;
import io.chunk4j.jms.internal.stitch.StitchingPlan;
import io.chunk4j.jms.internal.stitch.StoreKeys;
import io.chunk4j.jms.internal.stitch.StoreStitching;
import io.chunk4j.jms.internal.stitch.WholeMessages;
import io.chunk4j.store.ChunkStore;
import jakarta.jms.Destination;
import jakarta.jms.InvalidSelectorException;
import jakarta.jms.JMSException;
import jakarta.jms.MessageConsumer;
import jakarta.jms.Queue;
import jakarta.jms.QueueSession;
import jakarta.jms.Session;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Serves a session's call that creates a consumer, by the {@link StitchingPlan} for it. */
final class ConsumerOpener {

    private static final Set<String> WITHOUT_SUBSCRIPTION =
            Set.of("createConsumer", "createReceiver", "createSubscriber");

    private static final int STREAM_PREFETCH = 4;

    private final SessionState session;
    private final SessionConsumers consumers;
    private final QueueStates queues;
    private final Method method;
    private final Object[] arguments;
    private final JmsDestination destination;
    private final ChunkStore store;
    private final @Nullable String subscription;
    private final @Nullable String selector;
    private final @Nullable Session ownSession;

    /** The arguments are (destination, [subscription], [selector], [no local]). */
    ConsumerOpener(
            SessionState session,
            SessionConsumers consumers,
            QueueStates queues,
            Method method,
            Object[] arguments,
            @Nullable Session ownSession)
            throws JMSException {
        this.session = session;
        this.consumers = consumers;
        this.queues = queues;
        this.method = method;
        this.arguments = arguments;
        this.ownSession = ownSession;
        this.destination =
                JmsDestination.of((Destination) arguments[0], session.services().runtime());
        this.store = session.services().runtime().store();
        boolean named = !WITHOUT_SUBSCRIPTION.contains(method.getName());
        int selectorAt = named ? 2 : 1;
        this.subscription = named ? String.valueOf(arguments[1]) : null;
        String given = arguments.length > selectorAt ? (String) arguments[selectorAt] : null;
        // ActiveMQ Classic applies the selector in a queue's name only if it is given no other.
        this.selector = given == null || given.isBlank()
                ? ClassicOptions.read(destination.destination(), "consumer.selector")
                : given;
    }

    MessageConsumer open() throws Throwable {
        StitchIn setting = session.services().settings().stitchIn().apply(destination.name());
        // A provider keeps a transaction's chunks on the heap, and a store takes them off it one by one.
        boolean viaStore = isStreamed() && setting == StitchIn.AUTO && store.isDurable();
        StitchingPlan plan = StitchingPlan.of(viaStore ? StitchIn.STORE : setting, attachment(), store.isDurable());
        return switch (plan.way()) {
            case NONE -> wrap(asAsked(), null);
            case BY_HEAD -> byHead(setting);
            case OWN_STORE ->
                wrap(
                        everyChunk(),
                        new StoreStitching(
                                reader(),
                                session.services().runtime().localStore(),
                                StoreKeys.ofSubscriber(destination)));
            case SHARED_STORE -> wrap(everyChunk(), inSharedStore(plan));
        };
    }

    private StitchingPlan.Attachment attachment() throws JMSException {
        if (subscription != null) {
            return StitchingPlan.Attachment.SUBSCRIPTION;
        }
        if (destination.destination() instanceof Queue queue) {
            return Boolean.parseBoolean(ClassicOptions.read(queue, "consumer.exclusive"))
                    ? StitchingPlan.Attachment.EXCLUSIVE_QUEUE
                    : StitchingPlan.Attachment.QUEUE;
        }
        // On Artemis, address::queue names a lasting subscription, whose messages its consumers share out.
        return destination.name().contains("::") && session.connection().provider() == Provider.ARTEMIS
                ? StitchingPlan.Attachment.SUBSCRIPTION
                : StitchingPlan.Attachment.TOPIC;
    }

    private MessageConsumer byHead(StitchIn setting) throws Throwable {
        boolean mayStore = setting == StitchIn.AUTO && store.isDurable() && !destination.temporary();
        HeadStitching stitching =
                new HeadStitching(reader(), queues.of(destination), selector, mayStore ? store : null);
        Source heads = null;
        try {
            heads = selecting(Selectors.and(Selectors.NO_PARTS, selector));
            stitching.guardParts();
            return wrap(heads, stitching);
        } catch (JMSException | RuntimeException e) {
            stitching.release();
            if (heads != null) {
                heads.close();
            }
            if (!(e instanceof InvalidSelectorException || e instanceof UnsupportedOperationException)) {
                throw e;
            }
            // If the caller's own selector is the trouble, this throws what the provider has to say about that.
            return wrap(asAsked(), inSharedStore(StitchingPlan.WITHOUT_SELECTORS));
        }
    }

    private Stitching inSharedStore(StitchingPlan plan) throws JMSException {
        if (store.isDurable()) {
            return new StoreStitching(
                    reader(),
                    store,
                    subscription == null
                            ? StoreKeys.ofQueue(destination)
                            : StoreKeys.ofSubscription(
                                    destination,
                                    method.getName().contains("Durable"),
                                    Objects.requireNonNullElse(
                                            session.connection().clientId(), ""),
                                    subscription));
        }
        String problem = "Payloads of several chunks on " + destination.id() + " need a shared store, because "
                + plan.whyShared()
                + ". Set chunk4j.store.type to jdbc or redis, or chunk4j.offload.bucket on their senders.";
        if (!session.services().runtime().buckets().exist()) {
            session.services().warnOnce(problem + " Until then they are left for the dead-letter queue.");
        }
        return new SingleChunkStitching(reader(), problem);
    }

    /** A subscription keeps the selector that it was given, since another would make the broker begin it afresh. */
    private Source everyChunk() throws Throwable {
        String widened = Selectors.withParts(selector);
        return subscription != null || (Objects.equals(widened, selector) && !isFair() && !limitsPrefetch())
                ? asAsked()
                : selecting(widened);
    }

    private Source selecting(@Nullable String messages) throws JMSException {
        if (isFair()) {
            return new FairSource(
                    session,
                    (Queue) destination.destination(),
                    messages,
                    queues.of(destination).clients());
        }
        Destination from = limitsPrefetch()
                ? ClassicOptions.withDefaultPrefetch(
                        session.target(), destination.destination(), destination.name(), STREAM_PREFETCH)
                : destination.destination();
        if (!(from instanceof Queue queue)) {
            boolean noLocal = arguments.length > 2 && (Boolean) arguments[2];
            return new PlainSource(session.target().createConsumer(from, messages, noLocal), null);
        }
        PlainSource.Opener opener = () -> method.getName().equals("createReceiver")
                ? ((QueueSession) session.target()).createReceiver(queue, messages)
                : session.target().createConsumer(queue, messages);
        return new PlainSource(opener.open(), opener);
    }

    private Source asAsked() throws Throwable {
        MessageConsumer consumer =
                (MessageConsumer) requireNonNull(ProxyHandler.pass(session.target(), method, arguments));
        return new PlainSource(
                consumer,
                destination.destination() instanceof Queue queue
                        ? () -> session.target().createConsumer(queue, selector)
                        : null);
    }

    private boolean isStreamed() {
        return session.services().runtime().unpacker().streamsFrom(destination.id());
    }

    /** ActiveMQ Classic counts its prefetch in messages, and by default would put a thousand chunks on the heap. */
    private boolean limitsPrefetch() throws JMSException {
        return isStreamed() && session.connection().provider() == Provider.CLASSIC;
    }

    private boolean isFair() {
        return destination.policy().fairness() != null && destination.destination() instanceof Queue;
    }

    private ChunkReader reader() {
        return new ChunkReader(session, destination);
    }

    private MessageConsumer wrap(Source source, @Nullable Stitching stitching) {
        WholeMessages messages = new WholeMessages(reader(), source, stitching, consumers::prepareToRecover);
        consumers.add(messages);
        return new ChunkingConsumer(session, consumers, messages, selector, ownSession).proxy();
    }
}
