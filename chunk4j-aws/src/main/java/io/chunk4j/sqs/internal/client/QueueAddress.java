package io.chunk4j.sqs.internal.client;

import io.chunk4j.internal.report.DestinationId;
import io.chunk4j.store.PayloadKey;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.services.sqs.model.Message;

/**
 * A queue's URL, taken apart.
 *
 * @param scope region and account, which stay the same whichever endpoint an instance reaches the queue by
 */
public record QueueAddress(String url, String scope, String name) {

    private static final Pattern REGION = Pattern.compile("[./]([a-z]{2,4}(?:-[a-z]+)+-\\d+)[./]");

    public static QueueAddress of(String url) {
        String[] segments = url.split("/", 0);
        String name = segments.length == 0 ? url : segments[segments.length - 1];
        String account = segments.length < 2 ? "" : segments[segments.length - 2];
        Matcher region = REGION.matcher(url).region(0, url.lastIndexOf(name));
        // The legacy endpoint of us-east-1 is the only one that does not name its region.
        return new QueueAddress(url, (region.find() ? region.group(1) : "us-east-1") + "/" + account, name);
    }

    /** Returns the last segment of a URL, without the cost of parsing the rest. */
    public static String nameOf(String url) {
        return url.endsWith("/") ? of(url).name() : url.substring(url.lastIndexOf('/') + 1);
    }

    public static boolean isFifo(String url) {
        return nameOf(url).endsWith(".fifo");
    }

    public boolean isFifo() {
        return isFifo(url);
    }

    public DestinationId destinationId() {
        return new DestinationId("sqs", name);
    }

    /**
     * Returns the store's key for a payload. In a dead-letter queue that is the key of the queue that it came from,
     * where its parts were stored; SQS keeps both queues in one region and account.
     */
    public PayloadKey key(Message message, UUID payloadId) {
        String sourceArn = message.attributesAsStrings().get("DeadLetterQueueSourceArn");
        String origin = sourceArn == null ? name : sourceArn.substring(sourceArn.lastIndexOf(':') + 1);
        return new PayloadKey("sqs:" + scope + "/" + origin, payloadId);
    }
}
