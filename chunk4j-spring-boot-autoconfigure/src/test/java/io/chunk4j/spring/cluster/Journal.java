package io.chunk4j.spring.cluster;

import io.chunk4j.spring.support.Payloads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/**
 * The listeners' successful calls, in one file that every consumer appends to. Each is one write to the operating
 * system, so it survives a kill and has its place in one order.
 */
record Journal(Path file) {

    record Call(int number, String digest, long pid) {}

    void add(int number, String payload) throws IOException {
        String line = number + " " + Payloads.digest(payload) + " "
                + ProcessHandle.current().pid() + "\n";
        Files.writeString(file, line, StandardOpenOption.APPEND);
    }

    List<Call> calls() {
        try {
            String text = Files.readString(file);
            return text.substring(0, text.lastIndexOf('\n') + 1)
                    .lines()
                    .map(line -> line.split(" ", 3))
                    .map(fields -> new Call(Integer.parseInt(fields[0]), fields[1], Long.parseLong(fields[2])))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    long delivered() {
        return calls().stream().map(Call::number).distinct().count();
    }
}
