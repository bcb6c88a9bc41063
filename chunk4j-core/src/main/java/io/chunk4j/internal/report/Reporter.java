package io.chunk4j.internal.report;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Logs what the transports report and passes it to observers; also lists their pending payloads. Thread-safe. */
public final class Reporter {

    private static final Logger LOG = System.getLogger("io.chunk4j");

    private final List<Consumer<TransportEvent>> observers = new CopyOnWriteArrayList<>();
    private final List<Supplier<List<Pending>>> pendingSources = new CopyOnWriteArrayList<>();

    public void addObserver(Consumer<TransportEvent> observer) {
        observers.add(observer);
    }

    public void addPendingSource(Supplier<List<Pending>> source) {
        pendingSources.add(source);
    }

    public List<Pending> pending() {
        return pendingSources.stream().flatMap(source -> source.get().stream()).toList();
    }

    /** Reports on the calling thread, which must hold no lock: observers run users' code. */
    public void report(TransportEvent event) {
        if (event instanceof TransportEvent.GivenUp givenUp) {
            LOG.log(
                    Level.WARNING,
                    "Handed payload " + givenUp.payloadId() + " back to " + givenUp.destinationId()
                            + ", missing chunks " + givenUp.missingIndexes() + ": " + givenUp.reason());
        } else if (event instanceof TransportEvent.Corrupt corrupt) {
            LOG.log(
                    Level.ERROR,
                    "Refused a message on " + corrupt.destinationId() + " and left it for the dead-letter queue: "
                            + corrupt.reason());
        } else {
            LOG.log(Level.DEBUG, event::toString);
        }
        for (Consumer<TransportEvent> observer : observers) {
            try {
                observer.accept(event);
            } catch (RuntimeException e) {
                LOG.log(Level.WARNING, "An observer failed on " + event, e);
            }
        }
    }
}
