package io.chunk4j.jms.internal.session;

import java.time.Duration;
import java.util.function.Function;

/**
 * The validated JMS properties.
 *
 * @param maxMessageSize in bytes
 * @param stitchIn gives the choice for a destination's name
 */
public record JmsSettings(
        int maxMessageSize, Duration partTimeout, Duration orphanTimeout, Function<String, StitchIn> stitchIn) {}
