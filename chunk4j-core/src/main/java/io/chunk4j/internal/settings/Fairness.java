package io.chunk4j.internal.settings;

/**
 * How a destination's listener is shared between clients.
 *
 * @param header the message header whose value names the client; messages without it count as one client
 * @param maxCallsPerClient concurrent listener calls for one client
 * @param maxClients clients served at once
 */
public record Fairness(String header, int maxCallsPerClient, int maxClients) {}
