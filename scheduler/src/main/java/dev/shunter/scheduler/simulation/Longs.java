package dev.shunter.scheduler.simulation;

import java.util.Arrays;

/** A list of longs that grows in chunks, so that ten million rows never need a second copy to grow into. */
final class Longs {
    private static final int SHIFT = 12;
    private static final int MASK = (1 << SHIFT) - 1;

    private long[][] chunks = new long[1][];
    private int size;

    void add(long value) {
        int chunk = size >> SHIFT;
        if ((size & MASK) == 0) {
            if (chunk == chunks.length) {
                chunks = Arrays.copyOf(chunks, 2 * chunk);
            }
            chunks[chunk] = new long[MASK + 1];
        }
        chunks[chunk][size++ & MASK] = value;
    }

    long get(int index) {
        return chunks[index >> SHIFT][index & MASK];
    }
}
