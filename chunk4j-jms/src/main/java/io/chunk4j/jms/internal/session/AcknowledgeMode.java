package io.chunk4j.jms.internal.session;

import jakarta.jms.Session;

/** Who settles what a wrapped session has received. */
public enum AcknowledgeMode {
    /** The caller or a transaction manager commits all of it. */
    TRANSACTED,
    /** The caller acknowledges all of it at once. */
    CLIENT,
    /** chunk4j acknowledges for a caller that asked for an automatic mode. Beneath, the session is a client's. */
    FOR_CALLER,
    /** The provider acknowledges each chunk as it is received. Application servers allow nothing else. */
    BY_PROVIDER,
    /** The caller acknowledges one message at a time, in a mode of the provider's own. */
    INDIVIDUAL;

    /** Returns the mode of a session. An XA session may say that it is transacted only while it is enlisted. */
    public static AcknowledgeMode of(int callersMode, boolean transacted, int providersMode) {
        if (transacted || providersMode == Session.SESSION_TRANSACTED) {
            return TRANSACTED;
        }
        if (providersMode == Session.CLIENT_ACKNOWLEDGE) {
            return isAutomatic(callersMode) ? FOR_CALLER : CLIENT;
        }
        return isAutomatic(providersMode) ? BY_PROVIDER : INDIVIDUAL;
    }

    public static boolean isAutomatic(int mode) {
        return mode == Session.AUTO_ACKNOWLEDGE || mode == Session.DUPS_OK_ACKNOWLEDGE;
    }

    /** Tells whether the caller expects a message to be acknowledged without doing anything. */
    public boolean isAutomatic() {
        return this == FOR_CALLER || this == BY_PROVIDER;
    }

    /** Tells whether {@code recover()} hands received chunks back. */
    boolean canRecover() {
        return this != TRANSACTED && this != BY_PROVIDER;
    }

    /** Tells whether chunk4j can acknowledge a chunk without acknowledging the caller's own work. */
    boolean canSettleAlone(boolean callerHasWork) {
        return !callerHasWork || this == INDIVIDUAL || this == BY_PROVIDER;
    }
}
