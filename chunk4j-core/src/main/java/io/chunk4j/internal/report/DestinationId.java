package io.chunk4j.internal.report;

import io.chunk4j.internal.Texts;

/**
 * Where something happened, as users name it.
 *
 * @param transport "sqs", "sns" or "jms"
 * @param name the queue's or topic's name; "temporary" for every temporary one
 */
public record DestinationId(String transport, String name) {

    @Override
    public String toString() {
        return transport + " destination " + Texts.quote(name);
    }
}
