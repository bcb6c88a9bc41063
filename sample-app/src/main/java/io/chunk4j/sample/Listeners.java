package io.chunk4j.sample;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import org.springframework.stereotype.Component;

/** Receives parcels whole. An application with one transport can leave {@code transport} out. */
@Component
record Listeners(Transfers transfers) {

    @ChunkedListener(value = "parcels", transport = Transport.SQS)
    void fromSqs(Parcel parcel) {
        transfers.arrived(parcel);
    }

    @ChunkedListener(value = "parcels.fifo", transport = Transport.SQS)
    void fromFifo(Parcel parcel) {
        transfers.arrived(parcel);
    }

    @ChunkedListener(value = "parcels", transport = Transport.JMS)
    void fromJms(Parcel parcel) {
        transfers.arrived(parcel);
    }

    @ChunkedListener(value = "parcels-bucket", transport = Transport.SQS)
    void fromBucket(Parcel parcel) {
        transfers.arrived(parcel);
    }
}
