package io.chunk4j.sample;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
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

    /** Returns once the parcel has arrived, or has failed to. Only the queues for streams have a key. */
    Report send(Transfer.Order order, Parcel parcel) throws IOException, InterruptedException {
        byte[] content = parcels.content(parcel);
        if (order.encrypted()) {
            return stream(order, new ByteArrayInputStream(content), content.length);
        }
        Tap tap = new Tap(new ByteArrayInputStream(content), content.length);
        tap.transferTo(OutputStream.nullOutputStream());
        return follow(
                () -> new Transfer(parcel.id(), order, tap, content.length),
                transfer -> sender.send(order.route(), parcel),
                () -> parcels.messageSize(parcel));
    }

    /** Does the same for a file, whose size is -1 if it is not known. */
    Report stream(Transfer.Order order, InputStream file, long size) throws InterruptedException {
        long limit = parcels.limit(order.route());
        if (size > limit) {
            throw new Parcels.TooLargeException(limit);
        }
        Tap tap = new Tap(file, limit);
        return follow(
                () -> new Transfer(UUID.randomUUID(), order, tap, size),
                transfer -> sender.stream(order.route(), order.encrypted(), transfer.id(), () -> tap),
                tap::count);
    }

    private synchronized Report follow(Supplier<Transfer> begin, Consumer<Transfer> send, LongSupplier untouchedSize)
            throws InterruptedException {
        Transfer transfer = begin.get();
        Traffic before = Traffic.of(meters);
        current = new Current(transfer, before);
        try {
            send.accept(transfer);
            transfer.sent();
            if (!transfer.awaitArrival(PATIENCE)) {
                transfer.fail("It did not arrive in time. Does another instance read the queue?");
            }
        } catch (RuntimeException e) {
            transfer.fail("It could not be sent: "
                    + NestedExceptionUtils.getMostSpecificCause(e).getMessage());
            return transfer.report(new Traffic(0, 0, 0, 0));
        } finally {
            current = null;
        }
        Traffic traffic = Traffic.of(meters).since(before);
        return transfer.report(traffic.chunksSent() > 0 ? traffic : new Traffic(0, 0, untouchedSize.getAsLong(), 0));
    }

    void arrived(Parcel parcel) {
        try {
            arrived(parcel.id().toString(), new ByteArrayInputStream(parcels.content(parcel)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes a payload from a listener. One that nobody waits for is a duplicate, or is left from an earlier run. */
    void arrived(String id, InputStream content) throws IOException {
        Current now = current;
        if (now != null && now.transfer.id().toString().equals(id)) {
            now.transfer.deliver(content);
        }
    }

    Optional<Report> underWay() {
        return Optional.ofNullable(current)
                .map(now -> now.transfer.report(Traffic.of(meters).since(now.before)));
    }
}
