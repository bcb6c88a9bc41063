package io.chunk4j.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A TCP proxy that gives each connection a delay for every request and a top speed, as S3 has from within its region. */
final class DistantServer implements AutoCloseable {
    static final int DELAY_MILLIS = 20;
    static final long BYTES_A_SECOND = 85_000_000;

    private final ServerSocket listening = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        return thread;
    });

    DistantServer(URI target) throws IOException {
        threads.execute(() -> {
            try {
                while (true) {
                    Socket client = listening.accept();
                    Socket server = new Socket(InetAddress.getLoopbackAddress(), target.getPort());
                    AtomicBoolean answered = new AtomicBoolean(true);
                    threads.execute(() -> pump(client, server, () -> answered.getAndSet(false)));
                    threads.execute(() -> pump(server, client, () -> {
                        answered.set(true);
                        return false;
                    }));
                }
            } catch (IOException closed) {
                threads.shutdownNow();
            }
        });
    }

    URI endpoint() {
        return URI.create("http://127.0.0.1:" + listening.getLocalPort());
    }

    /** {@code beginsRequest} is asked at each read. */
    private static void pump(Socket from, Socket to, BooleanSupplier beginsRequest) {
        byte[] buffer = new byte[256 << 10];
        long due = 0;
        try (from;
                to) {
            to.setTcpNoDelay(true);
            for (int count = from.getInputStream().read(buffer);
                    count >= 0;
                    count = from.getInputStream().read(buffer)) {
                if (beginsRequest.getAsBoolean()) {
                    Thread.sleep(DELAY_MILLIS);
                }
                // A little credit, so that oversleeping does not lower the speed.
                due = Math.max(due, System.nanoTime() - 2_000_000) + count * 1_000_000_000L / BYTES_A_SECOND;
                LockSupport.parkNanos(due - System.nanoTime());
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException | InterruptedException ended) {
            // One side has closed the connection.
        }
    }

    @Override
    public void close() throws IOException {
        listening.close();
    }
}
