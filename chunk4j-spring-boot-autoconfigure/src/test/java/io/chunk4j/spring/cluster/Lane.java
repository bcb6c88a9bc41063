package io.chunk4j.spring.cluster;

/** A way for payloads to reach the consumers. */
enum Lane {
    SQS_STANDARD(false),
    SQS_FIFO(true),
    JMS_TRANSACTION(true),
    JMS_STORE(false);

    /** Whether its payloads have a group, within which they must keep their order. */
    final boolean ordered;

    Lane(boolean ordered) {
        this.ordered = ordered;
    }

    boolean isJms() {
        return this == JMS_TRANSACTION || this == JMS_STORE;
    }
}
