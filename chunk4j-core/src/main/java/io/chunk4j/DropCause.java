package io.chunk4j;

/** Why stitching of a payload was given up. */
public enum DropCause {
    /** Its chunks did not all arrive in time. */
    TIMED_OUT,
    /** Too many other payloads were being stitched. */
    TOO_MANY_GROUPS,
    /** The space for waiting chunks was full. */
    NO_SPACE,
    /** It is larger than the limit for one payload. */
    TOO_LARGE
}
