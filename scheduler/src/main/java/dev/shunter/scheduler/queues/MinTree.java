package dev.shunter.scheduler.queues;

import java.util.Arrays;

/** A key for each of a fixed number of slots, with the least found in O(log n). */
public final class MinTree {
    public static final long ABSENT = Long.MAX_VALUE;

    private final int leaves;
    private final long[] least;

    public MinTree(int slots) {
        this.leaves = Integer.highestOneBit(2 * slots - 1);
        this.least = new long[2 * leaves];
        Arrays.fill(least, ABSENT);
    }

    public long get(int slot) {
        return least[leaves + slot];
    }

    public void set(int slot, long key) {
        long value = key;
        for (int node = leaves + slot; node >= 1 && least[node] != value; node /= 2) {
            least[node] = value;
            value = Math.min(value, least[node ^ 1]);
        }
    }

    /** The first slot with the least key, where all keys up to the floor count as equal. -1 if there is none. */
    public int first(long floor) {
        if (least[1] == ABSENT) {
            return -1;
        }
        long target = Math.max(floor, least[1]);
        int node = 1;
        while (node < leaves) {
            node = least[2 * node] <= target ? 2 * node : 2 * node + 1;
        }
        return node - leaves;
    }
}
