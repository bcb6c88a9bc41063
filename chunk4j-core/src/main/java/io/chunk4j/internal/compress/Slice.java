package io.chunk4j.internal.compress;

/** A range of an array. */
public record Slice(byte[] bytes, int offset, int length) {

    public static Slice of(byte[] bytes) {
        return new Slice(bytes, 0, bytes.length);
    }

    /** Returns one of {@code count} ranges of equal length that together cover the array. */
    static Slice share(byte[] bytes, int index, int count) {
        return of(bytes).share(index, count);
    }

    /** Returns one of {@code count} ranges of equal length that together cover this one. */
    public Slice share(int index, int count) {
        int from = (int) ((long) length * index / count);
        return new Slice(bytes, offset + from, (int) ((long) length * (index + 1) / count) - from);
    }

    /** Copies the range to another offset in its array, and returns it there. */
    Slice moveTo(int target) {
        return copyTo(bytes, target);
    }

    /** Copies the range into an array, and returns it there. */
    Slice copyTo(byte[] array, int target) {
        System.arraycopy(bytes, offset, array, target, length);
        return new Slice(array, target, length);
    }
}
