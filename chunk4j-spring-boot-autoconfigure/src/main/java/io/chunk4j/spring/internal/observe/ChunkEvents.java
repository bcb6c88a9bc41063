package io.chunk4j.spring.internal.observe;

import io.chunk4j.internal.format.Manifest;
import io.chunk4j.internal.report.Reporter;
import io.chunk4j.internal.report.TransportEvent;
import io.chunk4j.spring.PayloadCorruptEvent;
import io.chunk4j.spring.PayloadGivenUpEvent;
import io.chunk4j.spring.PayloadStitchedEvent;
import org.springframework.context.ApplicationEventPublisher;

/** Publishes the fate of each payload as an application event. */
public final class ChunkEvents {

    private final ApplicationEventPublisher publisher;

    public ChunkEvents(Reporter reporter, ApplicationEventPublisher publisher) {
        this.publisher = publisher;
        reporter.addObserver(this::publish);
    }

    private void publish(TransportEvent event) {
        String transport = event.destinationId().transport();
        String destination = event.destinationId().name();
        if (event instanceof TransportEvent.Stitched stitched) {
            Manifest payload = stitched.payload();
            publisher.publishEvent(new PayloadStitchedEvent(
                    transport,
                    destination,
                    payload.id(),
                    (int) Math.min(Integer.MAX_VALUE, payload.size()),
                    payload.count(),
                    stitched.time()));
        } else if (event instanceof TransportEvent.GivenUp givenUp) {
            publisher.publishEvent(new PayloadGivenUpEvent(
                    transport, destination, givenUp.payloadId(), givenUp.cause(), givenUp.missingIndexes()));
        } else if (event instanceof TransportEvent.Corrupt corrupt) {
            publisher.publishEvent(
                    new PayloadCorruptEvent(transport, destination, corrupt.payloadId(), corrupt.reason()));
        }
    }
}
