package io.chunk4j.internal.runtime;

import io.chunk4j.DropCause;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Logs what the transports report and passes it to observers; also lists their pending payloads. Thread-safe. */
public final class Reporter {

    private static final Logger LOG = System.getLogger("io.chunk4j");

    private final List<Consumer<Occurrence>> observers = new CopyOnWriteArrayList<>();
    private final List<Supplier<List<Pending>>> pendingSources = new CopyOnWriteArrayList<>();

    public void addObserver(Consumer<Occurrence> observer) {
        observers.add(observer);
    }

    public void addPendingSource(Supplier<List<Pending>> source) {
        pendingSources.add(source);
    }

    public List<Pending> pending() {
        return pendingSources.stream().flatMap(source -> source.get().stream()).toList();
    }

    /** Reports on the calling thread, which must hold no lock: observers run users' code. */
    public void report(Occurrence occurrence) {
        if (occurrence instanceof Occurrence.GivenUp givenUp) {
            LOG.log(
                    Level.WARNING,
                    "Handed payload " + givenUp.payloadId() + " back to " + givenUp.place() + ", missing chunks "
                            + givenUp.missingIndexes() + ": " + explain(givenUp.cause()));
        } else if (occurrence instanceof Occurrence.Corrupt corrupt) {
            LOG.log(
                    Level.ERROR,
                    "Refused a message on " + corrupt.place() + " and left it for the dead-letter queue: "
                            + corrupt.reason());
        } else {
            LOG.log(Level.DEBUG, occurrence::toString);
        }
        for (Consumer<Occurrence> observer : observers) {
            try {
                observer.accept(occurrence);
            } catch (RuntimeException e) {
                LOG.log(Level.WARNING, "An observer failed on " + occurrence, e);
            }
        }
    }

    private static String explain(DropCause cause) {
        return switch (cause) {
            case TIMED_OUT -> "it was not complete within chunk4j.stitch.max-time";
            case TOO_MANY_GROUPS -> "more payloads are pending than chunk4j.stitch.max-pending-payloads";
            case NO_SPACE -> "there is no room for it within chunk4j.stitch.max-memory and chunk4j.stitch.max-disk";
            case TOO_LARGE -> "it is larger than chunk4j.max-payload-size, or than a third of the heap";
        };
    }
}
