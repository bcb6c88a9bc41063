package io.chunk4j.sample;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import org.springframework.util.unit.DataSize;

/** Sends three parcels, or the user's file, through every queue and prints what became of them. */
@Component
record Demo(
        Transfers transfers,
        Parcels parcels,
        @Value("${sample.file:}") String file) {

    private static final String ROW = "%-6s %-20s %12s %7s %12s %9s  %s%n";

    /** Returns the exit code: 0 if all arrived identical, 1 if any did not, and 2 if there was nothing to send. */
    int run() {
        try {
            return sendAll(file.isEmpty() ? generated() : Map.of("your file", read())) ? 0 : 1;
        } catch (IOException | IllegalArgumentException e) {
            System.err.println(e.getMessage());
            return 2;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return 1;
        }
    }

    private Map<String, Parcel> generated() {
        Map<String, Parcel> generated = new LinkedHashMap<>();
        generated.put("a small message", parcels.orders(DataSize.ofBytes(1)));
        generated.put("20 MB JSON object", parcels.orders(DataSize.ofMegabytes(20)));
        generated.put("10 MB random bytes", parcels.random(DataSize.ofMegabytes(10)));
        return generated;
    }

    private Parcel read() throws IOException {
        try (InputStream in = new FileInputStream(file)) {
            return parcels.file(in);
        } catch (IOException e) {
            throw new IOException("Cannot read sample.file: " + e.getMessage(), e);
        }
    }

    private boolean sendAll(Map<String, Parcel> all) throws InterruptedException {
        System.out.printf(ROW, "queue", "payload", "bytes", "chunks", "on the wire", "time", "SHA-256");
        boolean identical = true;
        for (Route route : Route.values()) {
            for (Map.Entry<String, Parcel> entry : all.entrySet()) {
                Parcel copy = new Parcel(
                        UUID.randomUUID(),
                        entry.getValue().orders(),
                        entry.getValue().file());
                Report report = transfers.send(entry.getKey(), route, false, copy);
                print(report);
                identical &= report.status() == Report.Status.MATCH;
            }
        }
        System.out.println(identical ? "Every payload arrived identical." : "NOT every payload arrived identical.");
        return identical;
    }

    private static void print(Report report) {
        String outcome = switch (report.status()) {
            case MATCH -> "match " + report.sentSha256().substring(0, 12);
            case MISMATCH -> "MISMATCH: sent " + report.sentSha256() + ", received " + report.receivedSha256();
            case FAILED, UNDER_WAY -> "FAILED. " + report.error();
        };
        System.out.printf(
                ROW,
                report.route(),
                report.name(),
                number(report.size()),
                report.chunks() == 0 ? "-" : report.chunks(),
                number(report.wireSize()),
                number(report.millis()) + " ms",
                outcome);
    }

    private static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }
}
