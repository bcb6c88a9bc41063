package io.chunk4j.spring.rig;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;

/** What chunk4j logs while this is open. */
public final class Logs implements AutoCloseable {
    private final List<String> lines = new CopyOnWriteArrayList<>();
    private final Logger logger = Logger.getLogger("io.chunk4j");
    private final Handler handler = new StreamHandler() {
        @Override
        public synchronized void publish(LogRecord log) {
            lines.add(log.getMessage() + (log.getThrown() == null ? "" : " " + log.getThrown()));
        }
    };

    public Logs() {
        logger.addHandler(handler);
    }

    /** Returns the lines that mention something of one test's own. */
    public List<String> about(String name) {
        return lines.stream().filter(line -> line.contains(name)).toList();
    }

    @Override
    public void close() {
        logger.removeHandler(handler);
    }
}
