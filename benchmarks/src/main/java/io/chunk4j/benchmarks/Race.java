package io.chunk4j.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Times contenders in turns, with the starting one rotating, so that drift and warm-up fall on all alike. */
final class Race {

    private static final int WARM_UP_ROUNDS = 3;

    /** One timed run, which returns its nanoseconds. */
    interface Contender {
        long run() throws Exception;
    }

    /** The times of one contender, in milliseconds. */
    record Times(List<Double> sorted) {

        double median() {
            return quantile(0.5);
        }

        /** Returns how many times as fast as another this contender is. */
        String against(Times other) {
            return String.format(Locale.ROOT, "%.2fx", other.median() / median());
        }

        private double quantile(double share) {
            return sorted.get((int) Math.round(share * (sorted.size() - 1)));
        }

        @Override
        public String toString() {
            return String.format(Locale.ROOT, "%.0f (%.0f-%.0f)", median(), quantile(0.25), quantile(0.75));
        }
    }

    private Race() {}

    static List<Times> run(int rounds, Contender... contenders) throws Exception {
        List<List<Double>> times = Stream.<List<Double>>generate(ArrayList::new)
                .limit(contenders.length)
                .toList();
        for (int round = -WARM_UP_ROUNDS; round < rounds; round++) {
            for (int turn = 0; turn < contenders.length; turn++) {
                int index = Math.floorMod(round + turn, contenders.length);
                long nanos = contenders[index].run();
                if (round >= 0) {
                    times.get(index).add(nanos / 1e6);
                }
            }
        }
        return times.stream()
                .map(each -> new Times(each.stream().sorted().toList()))
                .toList();
    }

    static void printRow(Object... cells) {
        System.out.println(Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
    }

    static void printHeading(String title, String... columns) {
        System.out.printf("%n### %s%n%n", title);
        printRow((Object[]) columns);
        printRow(Collections.nCopies(columns.length, "---").toArray());
    }
}
