package io.chunk4j.spring.internal.sqs;

import io.chunk4j.internal.runtime.Occurrence;
import io.chunk4j.store.PayloadKey;
import java.util.ArrayList;
import java.util.List;

/** What a decision asks to have done, once the lock under which it was made is released. */
final class Effects {

    /** Chunks that are no longer needed. */
    final List<Lease> delete = new ArrayList<>();

    /** Messages to make visible again now. */
    final List<Lease> release = new ArrayList<>();

    /** Payloads to finish in the durable store. */
    final List<PayloadKey> finish = new ArrayList<>();

    final List<Occurrence> reports = new ArrayList<>();
}
