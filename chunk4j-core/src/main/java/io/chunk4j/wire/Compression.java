package io.chunk4j.wire;

/** How a payload is compressed before it is chopped. */
public enum Compression {
    /** Not at all. */
    NONE,
    /** With zstd, whenever that makes it smaller on the wire. */
    ZSTD
}
