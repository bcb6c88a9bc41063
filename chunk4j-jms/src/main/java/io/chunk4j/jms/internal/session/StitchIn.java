package io.chunk4j.jms.internal.session;

/** Where the chunks of a queue's payloads are gathered. */
public enum StitchIn {
    /** In the consumer's transaction, and in a shared store, if there is one, where that cannot serve. */
    AUTO,
    /** In the consumer's transaction, never in a shared store. */
    TRANSACTION,
    /** In the shared store, without selectors. */
    STORE,
    /** Nowhere: consumers get the chunks as they are, such as to move them out of a dead-letter queue. */
    NONE
}
