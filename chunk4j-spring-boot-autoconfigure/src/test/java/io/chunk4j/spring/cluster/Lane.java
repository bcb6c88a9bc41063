package io.chunk4j.spring.cluster;

/** A way for payloads to reach the consumers. */
enum Lane {
    SQS_STANDARD(false),
    SQS_FIFO(true),
    JMS_TRANSACTION(true),
    JMS_STORE(false),
    /** These two are encrypted, and their larger payloads are objects. */
    SQS_BUCKET(false),
    JMS_BUCKET(false);

    /** Whether its payloads have a group, within which they must keep their order. */
    final boolean ordered;

    Lane(boolean ordered) {
        this.ordered = ordered;
    }

    boolean isJms() {
        return name().startsWith("JMS");
    }

    boolean hasBucket() {
        return name().endsWith("BUCKET");
    }
}
