package io.chunk4j.sqs.internal.inbox;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.store.PayloadKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a decision asks to have done, once the lock under which it was made is released. */
public final class BrokerActions {

    /** Chunks that are no longer needed. */
    public final List<Lease> delete = new ArrayList<>();

    /** Messages to make visible again now. */
    public final List<Lease> release = new ArrayList<>();

    /** Messages whose timeout is to end in a moment, by lane. */
    public final Map<String, List<Lease>> expire = new HashMap<>();

    /** Payloads to finish in the durable store. */
    public final List<PayloadKey> finish = new ArrayList<>();

    public final List<TransportEvent> reports = new ArrayList<>();
}
