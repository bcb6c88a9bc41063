package io.chunk4j.spring.cluster;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.chunk4j.spring.support.Payloads;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * The listeners' successful calls, in one file that every consumer appends to. Each is one write to the operating
 * system, so it survives a kill and has its place in one order.
 */
final class Journal {

    record Call(int number, String digest, long pid) {}

    private final Path file;
    private final List<Call> calls = new ArrayList<>();
    private final BitSet numbers = new BitSet();
    private long bytesRead;

    Journal(Path file) {
        this.file = file;
    }

    Path file() {
        return file;
    }

    void add(int number, String payload) throws IOException {
        String line = number + " " + Payloads.digest(payload) + " "
                + ProcessHandle.current().pid() + "\n";
        Files.writeString(file, line, StandardOpenOption.APPEND);
    }

    synchronized List<Call> calls() {
        readNewLines();
        return List.copyOf(calls);
    }

    synchronized long delivered() {
        readNewLines();
        return numbers.cardinality();
    }

    private void readNewLines() {
        try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(bytesRead);
            String text = new String(in.readAllBytes(), US_ASCII);
            String wholeLines = text.substring(0, text.lastIndexOf('\n') + 1);
            bytesRead += wholeLines.length();
            wholeLines.lines().map(line -> line.split(" ", 3)).forEach(fields -> {
                Call call = new Call(Integer.parseInt(fields[0]), fields[1], Long.parseLong(fields[2]));
                calls.add(call);
                numbers.set(call.number());
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
