package io.chunk4j.sample;

/** The kinds of queue. Each has one for objects, one for streams and one for encrypted streams. */
enum Route {
    SQS(""),
    FIFO(".fifo"),
    JMS(""),
    BUCKET("-bucket");

    private final String suffix;

    Route(String suffix) {
        this.suffix = suffix;
    }

    String streams(boolean encrypted) {
        return (encrypted ? "secrets" : "files") + suffix;
    }
}
