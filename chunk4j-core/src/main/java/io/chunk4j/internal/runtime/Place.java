package io.chunk4j.internal.runtime;

import io.chunk4j.internal.Texts;

/**
 * Where something happened, as users name it.
 *
 * @param transport "sqs" or "jms"
 * @param destination the queue's or topic's name; "temporary" for every temporary one
 */
public record Place(String transport, String destination) {

    @Override
    public String toString() {
        return transport + " destination " + Texts.quote(destination);
    }
}
