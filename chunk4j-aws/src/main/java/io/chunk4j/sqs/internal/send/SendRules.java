package io.chunk4j.sqs.internal.send;

import io.chunk4j.internal.runtime.ChunkRuntime;
import io.chunk4j.internal.settings.Policy;
import io.chunk4j.sqs.internal.client.MessageSize;
import io.chunk4j.sqs.internal.client.QueueAddress;
import io.chunk4j.sqs.internal.client.QueueCatalog;
import io.chunk4j.sqs.internal.client.Refusals;
import io.chunk4j.sqs.internal.client.SqsPort;
import io.chunk4j.sqs.internal.format.ChunkBody;
import java.util.OptionalInt;

/** Decides which messages go out as they are, and how large the chunks of the others may be. */
public final class SendRules {

    /** The S3 Extended Client offloads above this by default; chunks stay below it so that they stay on the queue. */
    private static final int S3_THRESHOLD = 256 << 10;

    private final ChunkRuntime runtime;
    private final QueueCatalog catalog;
    private final int maxMessageSize;

    public SendRules(ChunkRuntime runtime, QueueCatalog catalog, int maxMessageSize) {
        this.runtime = runtime;
        this.catalog = catalog;
        this.maxMessageSize = maxMessageSize;
    }

    public Policy policy(String url) {
        return runtime.policy(QueueAddress.nameOf(url));
    }

    public int limit(SqsPort port, String url) {
        return limit(port, url, policy(url));
    }

    private int limit(SqsPort port, String url, Policy policy) {
        Integer overridden = policy.maxMessageSize();
        int configured = overridden == null ? maxMessageSize : overridden;
        return Math.min(Math.min(configured, catalog.limit(url)), port.offloadsToS3() ? S3_THRESHOLD : MessageSize.MAX);
    }

    /** Tells whether a body can go as it is. One that is to be encrypted, or that a receiver would take for a chunk, cannot. */
    boolean fits(SqsPort port, String url, String body, long size) {
        Policy policy = policy(url);
        return !policy.encrypts()
                && size <= limit(port, url, policy)
                && body.length() <= policy.maxPayloadSize()
                && !ChunkBody.isChunk(body);
    }

    /** Tells whether a send failed for its size, and learns the queue's limit if the refusal gives it. */
    boolean isTooLong(String url, Throwable failure) {
        OptionalInt limit = MessageSize.limitIn(failure);
        limit.ifPresent(bytes -> catalog.learnLimit(url, bytes));
        return limit.isPresent() || Refusals.isRequestTooLong(failure);
    }
}
