package io.chunk4j.benchmarks;

import java.util.List;
import java.util.Locale;

/** What it costs to pass parts on between instances, with one payload under way at a time. */
record FleetSuite(Servers servers, Options options) {

    private static final int WARM_UP_PAYLOADS = 5;

    void run() throws InterruptedException {
        for (String delay : options.list("delays")) {
            Race.printHeading(
                    servers.name() + ", " + delay + " ms added to each request: 4 MiB incompressible, no store",
                    "queue",
                    "instances",
                    "receives a part",
                    "delay ms",
                    "notes a payload",
                    "consumers' requests a payload",
                    "dead letters");
            // Without this the first row, which the others are compared with, would also pay for the JVM's warm-up.
            try (Fleet warmUp = new Fleet(servers, false, 1, Integer.parseInt(delay))) {
                warmUp.time(8 * WARM_UP_PAYLOADS);
            }
            for (boolean fifo : List.of(false, true)) {
                for (String size : options.list("instances")) {
                    try (Fleet fleet = new Fleet(servers, fifo, Integer.parseInt(size), Integer.parseInt(delay))) {
                        measure(fleet, fifo ? "FIFO" : "standard", size);
                    }
                }
            }
        }
    }

    private void measure(Fleet fleet, String queue, String size) throws InterruptedException {
        int payloads = 3 * options.rounds();
        fleet.time(WARM_UP_PAYLOADS);
        fleet.counter.reset();
        Race.Times times = fleet.time(payloads);
        Race.printRow(
                queue,
                size,
                String.format(Locale.ROOT, "%.2f", fleet.counter.receivesPerPart()),
                times,
                String.format(Locale.ROOT, "%.1f", (double) fleet.counter.notes() / payloads),
                fleet.counter.requests() / payloads,
                fleet.deadLetters());
    }
}
