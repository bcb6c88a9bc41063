package io.chunk4j.sample;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.stereotype.Component;

/** Sends parcels and follows them. One travels at a time, so that the change in the metrics is its own. */
@Component
final class Transfers {

    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private record Current(Transfer transfer, Traffic before) {}

    private final Sender sender;
    private final Parcels parcels;
    private final MeterRegistry meters;
    private volatile @Nullable Current current;

    Transfers(Sender sender, Parcels parcels, MeterRegistry meters) {
        this.sender = sender;
        this.parcels = parcels;
        this.meters = meters;
    }

    /** Returns once the parcel has arrived, or has failed to. */
    synchronized Report send(String name, Route route, boolean failOnce, Parcel parcel) throws InterruptedException {
        Transfer transfer = new Transfer(parcel.id(), name, route, failOnce, parcels.content(parcel));
        Traffic before = Traffic.of(meters);
        current = new Current(transfer, before);
        try {
            sender.send(route, parcel);
            if (!transfer.awaitArrival(PATIENCE)) {
                transfer.fail("It did not arrive within " + PATIENCE.toSeconds()
                        + " seconds. Does another instance read the queue?");
            }
        } catch (RuntimeException e) {
            transfer.fail("It could not be sent: "
                    + NestedExceptionUtils.getMostSpecificCause(e).getMessage());
            return transfer.report(new Traffic(0, 0, 0));
        } finally {
            current = null;
        }
        Traffic traffic = Traffic.of(meters).since(before);
        return transfer.report(traffic.chunksSent() > 0 ? traffic : new Traffic(0, 0, parcels.messageSize(parcel)));
    }

    /** Takes a parcel from a listener. One that nobody waits for is a duplicate, or is left from an earlier run. */
    void arrived(Parcel parcel) {
        Current now = current;
        if (now != null && now.transfer.id().equals(parcel.id())) {
            now.transfer.deliver(() -> parcels.content(parcel));
        }
    }

    Optional<Report> underWay() {
        return Optional.ofNullable(current)
                .map(now -> now.transfer.report(Traffic.of(meters).since(now.before)));
    }
}
