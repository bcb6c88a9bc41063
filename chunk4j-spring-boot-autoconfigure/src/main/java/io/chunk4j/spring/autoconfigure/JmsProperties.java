package io.chunk4j.spring.autoconfigure;

import io.chunk4j.jms.internal.session.JmsSettings;
import io.chunk4j.jms.internal.session.StitchIn;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The properties of the JMS transport.
 *
 * @param enabled Whether JMS messages are chopped and stitched.
 * @param maxMessageSize Largest message to send to the broker, with its headers and properties.
 * @param stitchIn Where a queue's chunks are gathered. Exclusive queues and brokers without selectors need store.
 * @param partTimeout How long a consumer that has a head waits for the next part before it rolls back.
 * @param orphanTimeout How long parts without a visible head may be a queue's oldest before they are dead-lettered. It must exceed the longest listener call.
 */
@ConfigurationProperties("chunk4j.jms")
record JmsProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("1MB") DataSize maxMessageSize,
        @DefaultValue("auto") StitchIn stitchIn,
        @DefaultValue("10s") Duration partTimeout,
        @DefaultValue("1h") Duration orphanTimeout) {

    JmsSettings settings(Map<String, DestinationProperties> destinations) {
        return new JmsSettings(
                Valid.messageSize("chunk4j.jms.max-message-size", maxMessageSize),
                Valid.positive("chunk4j.jms.part-timeout", partTimeout),
                Valid.positive("chunk4j.jms.orphan-timeout", orphanTimeout),
                name -> Optional.ofNullable(destinations.get(name))
                        .map(DestinationProperties::stitchIn)
                        .orElse(stitchIn));
    }
}
