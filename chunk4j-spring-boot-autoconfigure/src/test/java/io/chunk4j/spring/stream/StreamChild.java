package io.chunk4j.spring.stream;

import io.chunk4j.spring.ChunkedListener;
import io.chunk4j.spring.ChunkedTemplate;
import io.chunk4j.spring.PayloadCorruptEvent;
import io.chunk4j.spring.autoconfigure.ChunkObservabilityAutoConfiguration;
import io.chunk4j.spring.rig.S3Server;
import io.chunk4j.spring.sqs.SqsApp;
import io.chunk4j.spring.sqs.SqsBackend;
import io.chunk4j.spring.sqs.StrictSqs;
import io.chunk4j.spring.support.ChildJvm;
import io.chunk4j.spring.support.Payloads;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.services.s3.S3Client;

/** An application in a JVM of its own that sends a generated stream, or listens. Its arguments are properties and class names. */
public final class StreamChild {
    static final String READY = "READY";
    static final String SENT = "SENT ";
    static final String CALL = "CALL ";
    static final String REFUSED = "REFUSED ";

    private StreamChild() {}

    static class OfStream {
        @ChunkedListener("${queue}")
        void on(InputStream payload) throws IOException {
            System.out.println(CALL + Payloads.checksum(payload));
        }
    }

    static class OfBytes {
        @ChunkedListener("${queue}")
        void on(byte[] payload) throws IOException {
            System.out.println(CALL + Payloads.checksum(new ByteArrayInputStream(payload)));
        }

        @EventListener
        void on(PayloadCorruptEvent event) {
            System.out.println(REFUSED + event.reason());
        }
    }

    static ChildJvm start(Object... parts) {
        return new ChildJvm(
                StreamChild.class,
                SqsApp.flatten(List.of(
                                "-Dlocalstack.endpoint=" + SqsBackend.endpoint(),
                                "-Dchunk4j.test.localstack=true",
                                List.of(parts)))
                        .map(part -> part instanceof Class<?> type ? type.getName() : (String) part)
                        .toList());
    }

    public static void main(String[] arguments) throws Exception {
        ChildJvm.exitWithParent();
        List<Object> parts = new ArrayList<>(List.of(ChunkObservabilityAutoConfiguration.class));
        for (String argument : arguments) {
            parts.add(argument.contains("=") ? argument : Class.forName(argument));
        }
        if (System.getProperty("s3") != null) {
            parts.add(S3Server.configure(S3Client.builder(), URI.create(System.getProperty("s3")))
                    .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                    .build());
        }
        SqsApp app = new SqsApp(new StrictSqs().withoutRecording(), parts);
        System.out.println(READY);
        long size = Long.getLong("size", 0);
        if (size > 0) {
            boolean compressible = Boolean.getBoolean("compressible");
            app.bean(ChunkedTemplate.class)
                    .send(
                            app.bean(Environment.class).getRequiredProperty("queue"),
                            () -> Payloads.stream(1, size, compressible));
            System.out.println(SENT + Payloads.checksum(Payloads.stream(1, size, compressible)));
        }
        new CountDownLatch(1).await();
    }
}
