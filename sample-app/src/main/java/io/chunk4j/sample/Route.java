package io.chunk4j.sample;

/** The queues that a parcel can take. */
enum Route {
    SQS,
    FIFO,
    JMS
}
