package io.chunk4j;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.testing.Samples;
import io.chunk4j.wire.Envelope;
import io.chunk4j.wire.EnvelopeChopper;
import io.chunk4j.wire.EnvelopeStitcher;
import io.chunk4j.wire.Frames;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The examples of docs/core.md. */
class CoreExamplesTest {

    private final byte[] payload = Samples.RANDOM.of(new Random(1), 3_000_000);
    private final List<byte[]> received = new CopyOnWriteArrayList<>();

    @Test
    void messagesOnAnyTransport() {
        List<byte[]> transport = new ArrayList<>();

        EnvelopeChopper chopper = EnvelopeChopper.forBytes(1_000_000);
        for (Envelope envelope : chopper.chop(payload)) {
            transport.add(envelope.toBytes());
        }

        EnvelopeStitcher stitcher = new EnvelopeStitcher(new ChunkStitcher.Builder().build(), 128 << 20);
        for (byte[] message : transport) {
            stitcher.stitch(Envelope.fromBytes(message)).ifPresent(this::handle);
        }

        assertThat(received).containsExactly(payload);
    }

    @Test
    @Timeout(120)
    void framesOnASocket() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket sender = new Socket(server.getInetAddress(), server.getLocalPort());
                Socket receiver = server.accept()) {
            CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> send(sender));
            EnvelopeStitcher stitcher = new EnvelopeStitcher(new ChunkStitcher.Builder().build(), 128 << 20);
            InputStream in = receiver.getInputStream();

            Optional<Envelope> frame = Frames.read(in, 65_536);
            while (frame.isPresent()) {
                stitcher.stitch(frame.get()).ifPresent(this::handle);
                frame = Frames.read(in, 65_536);
            }

            sending.join();
        }
        assertThat(received).containsExactly(payload);
    }

    private void send(Socket socket) {
        try (OutputStream out = socket.getOutputStream()) {
            for (Envelope envelope : EnvelopeChopper.forBytes(65_536).chop(payload)) {
                Frames.write(out, envelope);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void plainChunks() {
        List<DroppedGroup> dropped = new ArrayList<>();

        Chopper chopper = ChunkChopper.ofByteSize(256 * 1024);
        Stitcher stitcher = new ChunkStitcher.Builder()
                .maxStitchTime(Duration.ofMinutes(2))
                .maxStitchingGroups(100)
                .maxStitchedByteSize(64 << 20)
                .onDropped(dropped::add)
                .build();

        for (Chunk chunk : chopper.chop(payload)) {
            stitcher.stitch(chunk).ifPresent(this::handle);
        }

        assertThat(received).containsExactly(payload);
        assertThat(dropped).isEmpty();
    }

    private void handle(byte[] whole) {
        received.add(whole);
    }
}
