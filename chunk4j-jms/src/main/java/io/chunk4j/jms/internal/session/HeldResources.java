package io.chunk4j.jms.internal.session;

import jakarta.jms.MessageConsumer;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.jms.support.JmsUtils;

/**
 * What a session's chunks keep hold of until they are settled: heap, consumers and entries in a store. The session's
 * thread adds to it, and a thread that closes the session may release it, so it uses atomic collections and no lock.
 */
public final class HeldResources {

    private static final Logger LOG = System.getLogger(HeldResources.class.getName());
    private static final int MAX_CLEAN_UPS = 10_000;

    private final List<Runnable> onSuccess = new CopyOnWriteArrayList<>();
    private final List<MessageConsumer> consumers = new CopyOnWriteArrayList<>();
    private final AtomicReference<HeapGate.@Nullable Pass> heap = new AtomicReference<>();

    /** Removes something from a store once the work has been committed or acknowledged. */
    public void onSuccess(Runnable action) {
        // A session is never told of a commit by JTA outside Spring. What is not removed from a store expires there.
        if (onSuccess.size() < MAX_CLEAN_UPS) {
            onSuccess.add(action);
        }
    }

    /** Keeps a payload's share of the heap until it is settled, or the caller turns to the next message. */
    public void holdHeap(HeapGate.Pass pass) {
        releaseHeap();
        heap.set(pass);
    }

    public void releaseHeap() {
        HeapGate.Pass pass = heap.getAndSet(null);
        if (pass != null) {
            pass.release();
        }
    }

    void closeLater(MessageConsumer consumer) {
        consumers.add(consumer);
    }

    /** Runs the clean-ups. The heap stays counted, since the caller may not have used the payload yet. */
    void succeeded() {
        HeapGate.Pass pass = heap.get();
        if (pass != null) {
            pass.acknowledged();
        }
        takeCleanUps().run();
        clear();
    }

    /** Returns the clean-ups so far as one, and forgets them. */
    Runnable takeCleanUps() {
        List<Runnable> actions = List.copyOf(onSuccess);
        onSuccess.clear();
        return () -> actions.forEach(action -> {
            try {
                action.run();
            } catch (RuntimeException e) {
                LOG.log(
                        Level.WARNING,
                        "Could not remove a delivered payload from the store, where it will expire: " + e);
            }
        });
    }

    void clear() {
        if (!onSuccess.isEmpty() || !consumers.isEmpty()) {
            onSuccess.clear();
            consumers.forEach(JmsUtils::closeMessageConsumer);
            consumers.clear();
        }
    }
}
