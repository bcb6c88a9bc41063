package io.chunk4j.internal;

import java.util.Set;

/** Keeps a memory of recent ids from growing without end. */
public final class Bounded {

    private Bounded() {}

    /** Removes the eldest of an insertion-ordered set, or of a map's keys, until at most {@code max} are left. */
    public static void dropEldest(Set<?> ids, int max) {
        while (ids.size() > max) {
            ids.remove(ids.iterator().next());
        }
    }
}
