package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.sqs.internal.format.Note;

/** Decides who keeps a part until its payload is delivered: the broker, or a durable store. */
interface PartKeeper {

    /** Tells whether the data of a payload's parts is needed here now, and so is worth a receive to fetch again. */
    boolean needsData(PendingPayload payload);

    /** Tells whether a head that is here may get its parts in a moment, without another poll. */
    boolean isAboutToComplete();

    /** Decides about a payload whose chunks have just changed. */
    void review(PendingPayload payload, BrokerActions actions);

    /** Acts on the passing of time. */
    void tick(BrokerActions actions);

    /** Acts on a note. */
    void heard(Note note, BrokerActions actions);

    /** Notes that the notes that it asked for have been sent, or have failed. */
    void notesSent();

    /** Tells whether a finished payload has anything in the durable store. */
    boolean usesStore();
}
