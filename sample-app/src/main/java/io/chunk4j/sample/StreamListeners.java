package io.chunk4j.sample;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.Transport;
import java.io.IOException;
import java.io.InputStream;
import org.springframework.messaging.handler.annotation.Header;
import org.springframework.stereotype.Component;

/** Receives files of any size. A listener is the same whether or not its queue has a bucket or a key. */
@Component
record StreamListeners(Transfers transfers) {
    @ChunkedListener(value = "files", transport = Transport.SQS)
    void fileFromSqs(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }

    @ChunkedListener(value = "files.fifo", transport = Transport.SQS)
    void fileFromFifo(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }

    @ChunkedListener(value = "files", transport = Transport.JMS)
    void fileFromJms(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }

    @ChunkedListener(value = "files-bucket", transport = Transport.SQS)
    void fileFromBucket(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }

    @ChunkedListener(value = "secrets", transport = Transport.SQS)
    void secretFromSqs(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }

    @ChunkedListener(value = "secrets.fifo", transport = Transport.SQS)
    void secretFromFifo(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }

    @ChunkedListener(value = "secrets", transport = Transport.JMS)
    void secretFromJms(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }

    @ChunkedListener(value = "secrets-bucket", transport = Transport.SQS)
    void secretFromBucket(InputStream file, @Header("transfer") String id) throws IOException {
        transfers.arrived(id, file);
    }
}
