package dev.shunter.scheduler.queues;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Times in order, repeats allowed, kept in short runs with their sums. A sum may wrap around, since only the distances
 * between times are ever read from it.
 */
public final class SortedTimes {
    private static final int CAPACITY = 128;

    private static final class Run {
        long[] times = new long[4];
        int size;
        long sum;

        long last() {
            return times[size - 1];
        }
    }

    private final List<Run> runs = new ArrayList<>();
    private int size;

    public int size() {
        return size;
    }

    public void add(long time) {
        int index = runFor(time);
        if (runs.isEmpty()) {
            runs.add(new Run());
        }
        Run run = runs.get(index);
        if (run.size == run.times.length) {
            run.times = Arrays.copyOf(run.times, 2 * run.size);
        }
        int found = Arrays.binarySearch(run.times, 0, run.size, time);
        int place = found < 0 ? -found - 1 : found;
        System.arraycopy(run.times, place, run.times, place + 1, run.size++ - place);
        run.times[place] = time;
        run.sum += time;
        size++;
        if (run.size == CAPACITY) {
            Run upper = new Run();
            upper.times = Arrays.copyOfRange(run.times, CAPACITY / 2, CAPACITY / 2 + CAPACITY);
            upper.size = CAPACITY / 2;
            upper.sum = Arrays.stream(upper.times).sum();
            run.size -= upper.size;
            run.sum -= upper.sum;
            runs.add(index + 1, upper);
        }
    }

    /** It must be here. */
    public void remove(long time) {
        int index = runFor(time);
        Run run = runs.get(index);
        int place = Arrays.binarySearch(run.times, 0, run.size, time);
        System.arraycopy(run.times, place + 1, run.times, place, --run.size - place);
        run.sum -= time;
        size--;
        if (run.size == 0 && runs.size() > 1) {
            runs.remove(index);
        }
    }

    /** The time with this many before it. */
    public long get(int rank) {
        int left = rank;
        for (Run run : runs) {
            if (left < run.size) {
                return run.times[left];
            }
            left -= run.size;
        }
        throw new IndexOutOfBoundsException(rank);
    }

    /**
     * Takes the times as the floors of as many columns, with some more columns whose floor is the origin, and pours this
     * much over them like water. Returns how far above the origin it stands. There must be a column.
     */
    public double level(long origin, int atOrigin, double amount) {
        long covered = atOrigin;
        long floors = 0;
        for (Run run : runs) {
            long sum = run.sum - run.size * origin;
            if (run.size > 0 && (covered + run.size) * (run.last() - origin) - (floors + sum) <= amount) {
                covered += run.size;
                floors += sum;
                continue;
            }
            for (int i = 0; covered * (run.times[i] - origin) - floors <= amount && i < run.size; i++) {
                covered++;
                floors += run.times[i] - origin;
            }
            break;
        }
        return (amount + floors) / covered;
    }

    /** The first whose last time is not before this one, or else the last. */
    private int runFor(long time) {
        int low = 0;
        int high = runs.size() - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (runs.get(middle).last() < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
