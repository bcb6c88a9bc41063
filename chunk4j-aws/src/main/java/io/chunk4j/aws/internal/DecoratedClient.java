package io.chunk4j.aws.internal;

/** Marks a proxy whose message operations go through chunk4j, so that nothing is decorated twice. */
public interface DecoratedClient {}
