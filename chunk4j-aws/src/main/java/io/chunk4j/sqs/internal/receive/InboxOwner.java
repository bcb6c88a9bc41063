package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.inbox.BrokerActions;
import io.chunk4j.sqs.internal.inbox.Inbox;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The only way to an inbox. The functions run under the queue's lock, so they do nothing but call it. */
interface InboxOwner {

    /** Asks a question, or notes something that calls for no action. */
    <T> T ask(Function<Inbox, T> question);

    /**
     * Reports an event, and then starts what the inbox has decided. That can use the disk and call observers, so the
     * caller is a worker or a thread of the application. The future ends when SQS has answered the deletes and releases.
     */
    CompletableFuture<?> decide(BiConsumer<Inbox, BrokerActions> event);

    /** Does the same for a caller that does not wait for SQS. */
    default void tell(BiConsumer<Inbox, BrokerActions> event) {
        var unused = decide(event);
    }
}
