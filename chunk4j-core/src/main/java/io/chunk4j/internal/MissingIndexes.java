package io.chunk4j.internal;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/** The indexes of a group that have not arrived. Only those that have take memory, so a false count costs nothing. */
public final class MissingIndexes extends AbstractList<Integer> {

    private static final int RANGES_SHOWN = 20;

    private final int count;
    private final int[] present;

    private MissingIndexes(int count, int[] present) {
        this.count = count;
        this.present = present;
    }

    public static List<Integer> of(int count, Collection<Integer> present) {
        return new MissingIndexes(
                count,
                present.stream()
                        .mapToInt(Integer::intValue)
                        .filter(index -> index >= 0 && index < count)
                        .distinct()
                        .sorted()
                        .toArray());
    }

    @Override
    public Integer get(int position) {
        Objects.checkIndex(position, size());
        // present[i] - i indexes are missing below present[i], which never falls as i rises.
        int below = 0;
        int above = present.length;
        while (below < above) {
            int middle = (below + above) >>> 1;
            if (present[middle] - middle <= position) {
                below = middle + 1;
            } else {
                above = middle;
            }
        }
        return position + below;
    }

    @Override
    public int size() {
        return count - present.length;
    }

    /** Returns the indexes as ranges, such as {@code [0, 3-7]}. */
    @Override
    public String toString() {
        List<String> ranges = new ArrayList<>();
        int from = 0;
        for (int i = 0; i <= present.length; i++) {
            int to = (i < present.length ? present[i] : count) - 1;
            if (from <= to) {
                if (ranges.size() == RANGES_SHOWN) {
                    ranges.add("... " + size() + " in all");
                    break;
                }
                ranges.add(from == to ? Integer.toString(from) : from + "-" + to);
            }
            from = to + 2;
        }
        return ranges.toString();
    }
}
