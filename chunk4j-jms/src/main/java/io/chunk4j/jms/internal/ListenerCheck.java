package io.chunk4j.jms.internal;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.Texts;
import io.chunk4j.internal.settings.Fairness;
import io.chunk4j.jms.internal.session.JmsServices;
import io.chunk4j.jms.internal.source.FairSource;
import io.chunk4j.jms.internal.stitch.StitchingPlan;

/** Checks at start-up that a listener can be given whole payloads. */
public final class ListenerCheck {

    private ListenerCheck() {}

    /** Throws {@link SetupException} if it cannot. */
    public static void check(
            JmsServices services, String listener, String destination, StitchingPlan.Attachment attachment) {
        boolean hasSharedStore = services.runtime().store().isDurable();
        StitchingPlan plan =
                StitchingPlan.of(services.settings().stitchIn().apply(destination), attachment, hasSharedStore);
        if (plan.way() == StitchingPlan.Way.NONE) {
            throw new SetupException(
                    listener + " listens to " + Texts.quote(destination) + ", for which stitch-in is none.",
                    "Choose another stitch-in in its chunk4j.destinations entry, or use @JmsListener to receive the chunks themselves.");
        }
        if (plan.way() == StitchingPlan.Way.SHARED_STORE
                && !hasSharedStore
                && !services.runtime().buckets().exist()) {
            throw new SetupException(
                    listener + " needs a shared store for " + Texts.quote(destination) + ", because " + plan.whyShared()
                            + ".",
                    "Set chunk4j.store.type to jdbc or redis, or set chunk4j.offload.bucket here and on its senders.");
        }
        Fairness fairness = services.runtime().policy(destination).fairness();
        if (fairness != null) {
            FairSource.check(destination, fairness, attachment != StitchingPlan.Attachment.QUEUE);
        }
    }
}
