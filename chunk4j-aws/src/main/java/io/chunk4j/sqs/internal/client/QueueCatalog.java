package io.chunk4j.sqs.internal.client;

import io.chunk4j.aws.internal.Backoff;
import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.Texts;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.services.sqs.model.GetQueueAttributesRequest;
import software.amazon.awssdk.services.sqs.model.QueueAttributeName;

/**
 * Remembers for a few minutes what SQS has said about each queue, in its attributes or in a refusal. Attributes that
 * cannot be read again stay as they last were.
 *
 * <p>Any thread may call it. An entry's monitor guards its request for attributes, which is awaited outside it.
 */
public final class QueueCatalog {

    private static final Logger LOG = System.getLogger(QueueCatalog.class.getName());
    private static final Duration LIFETIME = Duration.ofMinutes(5);
    private static final Duration RETRY_AFTER = Duration.ofSeconds(10);

    /** Short, since the visibility timeouts of messages that were just received run meanwhile. */
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private static final int MAX_QUEUES = 10_000;

    /** A queue's attributes, which are empty if they have never been read. */
    public record Attributes(Map<String, String> values) {

        @Nullable
        public Integer number(QueueAttributeName name) {
            String value = values.get(name.toString());
            return value == null ? null : Integer.valueOf(value);
        }

        public boolean isKnown() {
            return !values.isEmpty();
        }
    }

    private static final class Entry {
        volatile Instant expires;
        volatile int limit = MessageSize.MAX;
        volatile long largestAccepted = MessageSize.MIN;

        volatile int requestCap = MessageSize.KNOWN_REQUEST_CAP;
        volatile boolean deduplicatesByContent;
        volatile Attributes lastRead;

        @Nullable
        CompletableFuture<Attributes> attributes;

        Entry(Instant expires, @Nullable Entry previous) {
            this.expires = expires;
            this.lastRead = previous == null ? new Attributes(Map.of()) : previous.lastRead;
        }
    }

    private final Clock clock;
    private final Map<String, Entry> entries = new ConcurrentHashMap<>();
    private final AtomicBoolean warned = new AtomicBoolean();
    private final AtomicBoolean warnedOfDenial = new AtomicBoolean();

    public QueueCatalog(Clock clock) {
        this.clock = clock;
    }

    /** Returns the queue's size limit as far as it is known, without asking SQS. */
    public int limit(String url) {
        Entry entry = entries.get(url);
        return entry == null || entry.expires.isBefore(clock.instant()) ? MessageSize.MAX : entry.limit;
    }

    public void learnLimit(String url, int limit) {
        entry(url).limit = Math.min(limit, MessageSize.MAX);
    }

    /** Returns the length of the longest HTTP request that is taken to pass. */
    public int requestCap(String url) {
        return entry(url).requestCap;
    }

    public void learnRequestCap(String url, int cap) {
        entry(url).requestCap = cap;
    }

    /** Tells whether a FIFO queue has lately taken a message without a deduplication id. */
    public boolean deduplicatesByContent(String url) {
        return entry(url).deduplicatesByContent;
    }

    public void learnDeduplicatesByContent(String url) {
        entry(url).deduplicatesByContent = true;
    }

    /** Has the queue's attributes read again at their next use, since the application has changed them. */
    public void changed(String url) {
        entries.computeIfPresent(url, (key, entry) -> new Entry(clock.instant().plus(LIFETIME), entry));
    }

    /** Has the queue's attributes read again at their next use, and keeps what else is known of it. */
    public void doubtAttributes(String url) {
        Entry entry = entry(url);
        synchronized (entry) {
            entry.attributes = null;
        }
    }

    /** Tells whether the queue has lately taken a message of this size, or must take one. */
    public boolean hasAccepted(String url, long size) {
        return size <= MessageSize.MIN || size <= entry(url).largestAccepted;
    }

    public void learnAccepted(String url, long size) {
        Entry entry = entry(url);
        entry.largestAccepted = Math.max(size, entry.largestAccepted);
    }

    /** Returns the queue's attributes, waiting for SQS if they are not at hand. */
    public Attributes attributes(SqsPort port, String url, @Nullable AwsRequestOverrideConfiguration overrides) {
        Entry entry = entry(url);
        CompletableFuture<Attributes> attributes;
        synchronized (entry) {
            if (entry.attributes == null) {
                // Asking for a FIFO attribute by name is an error on a standard queue.
                GetQueueAttributesRequest request = GetQueueAttributesRequest.builder()
                        .queueUrl(url)
                        .attributeNames(QueueAttributeName.ALL)
                        .overrideConfiguration(overrides)
                        .build();
                entry.attributes = new Backoff(entry.lastRead.isKnown() ? Duration.ZERO : PATIENCE)
                        .repeat(() -> port.extra().attributes().call(request))
                        .thenApply(response -> remember(entry, new Attributes(response.attributesAsStrings())))
                        .exceptionally(failure -> unreadable(entry, url, Futures.cause(failure)));
            }
            attributes = entry.attributes.copy();
        }
        return Futures.await(attributes);
    }

    private static Attributes remember(Entry entry, Attributes attributes) {
        entry.lastRead = attributes;
        Integer limit = attributes.number(QueueAttributeName.MAXIMUM_MESSAGE_SIZE);
        if (limit != null) {
            entry.limit = Math.min(entry.limit, limit);
            entry.largestAccepted = entry.limit;
        }
        return attributes;
    }

    private Attributes unreadable(Entry entry, String url, Throwable failure) {
        boolean denied = Refusals.isDenial(failure);
        if (!denied) {
            entry.expires = clock.instant().plus(RETRY_AFTER);
        }
        boolean known = entry.lastRead.isKnown();
        LOG.log(
                (denied ? warnedOfDenial : warned).getAndSet(true) ? Level.DEBUG : Level.WARNING,
                "Cannot read the attributes of " + Texts.quote(url)
                        + (known
                                ? ", so those last read are used. "
                                : ", so its size limit is learnt from refusals and its visibility timeout is guessed. ")
                        + (denied ? "Allow sqs:GetQueueAttributes." : "They will be asked for again.")
                        + " Cause: " + failure);
        return remember(entry, entry.lastRead);
    }

    private Entry entry(String url) {
        Instant now = clock.instant();
        if (entries.size() > MAX_QUEUES) {
            entries.clear();
        }
        return entries.compute(
                url,
                (key, entry) ->
                        entry == null || entry.expires.isBefore(now) ? new Entry(now.plus(LIFETIME), entry) : entry);
    }
}
