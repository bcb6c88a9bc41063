package io.chunk4j.jms.internal.stitch;

import io.chunk4j.jms.internal.session.StitchIn;

/**
 * Decides how a consumer stitches.
 *
 * @param whyShared why its chunks must go through a shared store, for {@link Way#SHARED_STORE}
 */
public record StitchingPlan(Way way, String whyShared) {

    /** The ways of stitching. */
    public enum Way {
        /** The consumer gets the chunks as they are. */
        NONE,
        /** It selects heads, and fetches their parts. */
        BY_HEAD,
        /** It gets every chunk, and gathers them in the local store. */
        OWN_STORE,
        /** It gets some chunks, and gathers them with others in the shared store. */
        SHARED_STORE
    }

    /** What a consumer is attached to. */
    public enum Attachment {
        QUEUE,
        EXCLUSIVE_QUEUE,
        TOPIC,
        SUBSCRIPTION
    }

    public static final StitchingPlan WITHOUT_SELECTORS = shared("its provider has no message selectors");

    public static StitchingPlan of(StitchIn setting, Attachment attachment, boolean hasSharedStore) {
        if (setting == StitchIn.NONE) {
            return new StitchingPlan(Way.NONE, "");
        }
        return switch (attachment) {
            case TOPIC -> new StitchingPlan(Way.OWN_STORE, "");
            case SUBSCRIPTION -> shared("it is read through a durable or shared subscription");
            case QUEUE, EXCLUSIVE_QUEUE -> {
                if (setting == StitchIn.STORE) {
                    yield shared("stitch-in is store");
                }
                yield attachment == Attachment.EXCLUSIVE_QUEUE && setting == StitchIn.AUTO && hasSharedStore
                        ? shared("its consumer is exclusive")
                        : new StitchingPlan(Way.BY_HEAD, "");
            }
        };
    }

    private static StitchingPlan shared(String why) {
        return new StitchingPlan(Way.SHARED_STORE, why);
    }
}
