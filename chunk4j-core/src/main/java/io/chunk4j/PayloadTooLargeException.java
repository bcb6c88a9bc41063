package io.chunk4j;

/** A payload, or a frame, is larger than a limit allows. */
public final class PayloadTooLargeException extends ChunkException {

    private static final long serialVersionUID = 1L;

    /**
     * Creates an exception whose message names both sizes and the setting.
     *
     * @param subject what is too large, such as "The payload"
     * @param size its size in bytes
     * @param limit the limit in bytes
     * @param setting what changes the limit
     */
    public PayloadTooLargeException(String subject, long size, long limit, String setting) {
        super(subject + " has " + size + " bytes, more than the " + limit + " allowed by " + setting);
    }
}
