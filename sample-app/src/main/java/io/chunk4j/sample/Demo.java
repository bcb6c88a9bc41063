package io.chunk4j.sample;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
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

    private static final String ROW = "%-6s %-20s %14s %7s %14s %9s  %s%n";

    /** Returns the exit code: 0 if all arrived identical, 1 if any did not, and 2 if there was nothing to send. */
    int run() {
        try {
            boolean identical = (file.isEmpty() ? sendGenerated() : streamFile())
                    .stream().allMatch(report -> report.status() == Report.Status.MATCH);
            System.out.println(identical ? "Every payload arrived identical." : "NOT every payload arrived identical.");
            return identical ? 0 : 1;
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

    private List<Report> sendGenerated() throws IOException, InterruptedException {
        printHeading();
        List<Report> reports = new ArrayList<>();
        Map<String, Parcel> all = generated();
        for (Route route : Route.values()) {
            for (Map.Entry<String, Parcel> entry : all.entrySet()) {
                Parcel copy = new Parcel(
                        UUID.randomUUID(),
                        entry.getValue().orders(),
                        entry.getValue().file());
                reports.add(print(transfers.send(new Transfer.Order(entry.getKey(), route, false, false), copy)));
            }
        }
        return reports;
    }

    /** A file that the embedded brokers could not keep in memory goes only through the bucket. */
    private List<Report> streamFile() throws IOException, InterruptedException {
        long size = new File(file).length();
        List<Report> reports = new ArrayList<>();
        for (Route route : Route.values()) {
            if (size <= parcels.limit(route)) {
                Report report;
                try (InputStream in = open();
                        ProgressBar unused = new ProgressBar(transfers)) {
                    if (reports.isEmpty()) {
                        printHeading();
                    }
                    report = transfers.stream(new Transfer.Order("your file", route, false, false), in, size);
                }
                reports.add(print(report));
            }
        }
        return reports;
    }

    private InputStream open() throws IOException {
        try {
            return new FileInputStream(file);
        } catch (IOException e) {
            throw new IOException("Cannot read sample.file: " + e.getMessage(), e);
        }
    }

    private static void printHeading() {
        System.out.printf(ROW, "queue", "payload", "bytes", "chunks", "on the wire", "time", "SHA-256");
    }

    private static Report print(Report report) {
        String outcome = switch (report.status()) {
            case MATCH -> "match " + requireNonNull(report.sentSha256()).substring(0, 12);
            case MISMATCH -> "MISMATCH: sent " + report.sentSha256() + ", received " + report.receivedSha256();
            case FAILED, UNDER_WAY -> "FAILED. " + report.error();
        };
        System.out.printf(
                ROW,
                report.route(),
                report.name(),
                number(report.size()),
                report.way() == Report.Way.OBJECT ? "object" : report.chunks() == 0 ? "-" : report.chunks(),
                number(report.wireSize()),
                number(report.millis()) + " ms",
                outcome);
        return report;
    }

    private static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }
}
