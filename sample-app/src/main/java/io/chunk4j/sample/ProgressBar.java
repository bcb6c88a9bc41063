package io.chunk4j.sample;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Draws the transfer that is under way on one line of the console, until it is closed. */
final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 40;

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private int drawn = -1;
    private boolean closed;

    ProgressBar(Transfers transfers) {
        var unused = timer.scheduleWithFixedDelay(
                () -> transfers.underWay().ifPresent(report -> draw(report.percent())),
                300,
                200,
                TimeUnit.MILLISECONDS);
    }

    private synchronized void draw(int percent) {
        int filled = Math.min(100, percent) * WIDTH / 100;
        if (!closed && percent != drawn) {
            System.out.printf("\r[%s%s] %3d%%", "#".repeat(filled), " ".repeat(WIDTH - filled), percent);
            System.out.flush();
            drawn = percent;
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        timer.shutdownNow();
        if (drawn >= 0) {
            System.out.print("\r" + " ".repeat(WIDTH + 7) + "\r");
        }
    }
}
