package io.chunk4j.internal.compress;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;

/**
 * Lends arrays to tasks that run {@link SideBySide}, for native code to write into. They cannot share one, even with a
 * range each: a JVM may give native code a copy of an array, and then writes the whole copy back.
 */
final class Scratch {

    private final Queue<byte[]> idle = new ConcurrentLinkedQueue<>();
    private final int size;

    Scratch(int size) {
        this.size = size;
    }

    /** Runs a task with an array that no other has meanwhile. */
    <T> T lend(Function<byte[], T> task) {
        byte[] used = idle.poll();
        byte[] array = used == null ? new byte[size] : used;
        T result = task.apply(array);
        idle.add(array);
        return result;
    }
}
