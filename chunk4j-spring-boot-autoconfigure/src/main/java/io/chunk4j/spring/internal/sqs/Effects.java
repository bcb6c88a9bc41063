package io.chunk4j.spring.internal.sqs;

import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.store.PayloadKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a decision asks to have done, once the lock under which it was made is released. */
final class Effects {

    /** Chunks that are no longer needed. */
    final List<Lease> delete = new ArrayList<>();

    /** Messages to make visible again now. */
    final List<Lease> release = new ArrayList<>();

    /** Messages whose timeout is to end in a moment, by lane. */
    final Map<String, List<Lease>> expire = new HashMap<>();

    /** Payloads to finish in the durable store. */
    final List<PayloadKey> finish = new ArrayList<>();

    final List<TransportEvent> reports = new ArrayList<>();
}
