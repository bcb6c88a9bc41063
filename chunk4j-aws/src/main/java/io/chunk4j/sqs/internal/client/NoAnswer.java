package io.chunk4j.sqs.internal.client;

/** The client returned null, as a test's spy does while it is being stubbed or verified. */
public final class NoAnswer extends RuntimeException {

    private static final long serialVersionUID = 1;

    NoAnswer() {
        super("The SQS client returned null");
    }
}
