package io.chunk4j.spring;

/** The kind of broker that a {@link ChunkedListener} listens to, or a {@link ChunkedTemplate} sends on. */
public enum Transport {
    /** The only one that the application has. It is an error if it has both, or neither. */
    AUTO,
    /** Amazon SQS, through Spring Cloud AWS. */
    SQS,
    /** A Jakarta Messaging provider, through Spring JMS. */
    JMS
}
