package dev.shunter.scheduler.queues;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Times in order, each any number of times, kept in short runs with their sums. A sum may wrap around, since only the distances
 * between times are ever read from it.
 */
public final class SortedTimes {
    private static final int CAPACITY = 128;

    private static final class Run {
        long[] times = new long[4];
        long[] counts = new long[4];
        int length;
        long count;
        long sum;

        long last() {
            return times[length - 1];
        }

        void count(int place, long more) {
            counts[place] += more;
            count += more;
            sum += more * times[place];
        }

        void insert(int place, long time) {
            if (length == times.length) {
                times = Arrays.copyOf(times, 2 * length);
                counts = Arrays.copyOf(counts, 2 * length);
            }
            System.arraycopy(times, place, times, place + 1, length - place);
            System.arraycopy(counts, place, counts, place + 1, length++ - place);
            times[place] = time;
            counts[place] = 0;
        }

        Run splitOffUpperHalf() {
            Run upper = new Run();
            for (int i = CAPACITY / 2; i < CAPACITY; i++) {
                upper.insert(upper.length, times[i]);
                upper.count(upper.length - 1, counts[i]);
            }
            length = CAPACITY / 2;
            count -= upper.count;
            sum -= upper.sum;
            return upper;
        }
    }

    private final List<Run> runs = new ArrayList<>(List.of(new Run()));
    private long size;

    public long size() {
        return size;
    }

    public void add(long time, int count) {
        int index = runFor(time);
        Run run = runs.get(index);
        int place = Arrays.binarySearch(run.times, 0, run.length, time);
        if (place < 0) {
            place = -place - 1;
            run.insert(place, time);
        }
        run.count(place, count);
        size += count;
        if (run.length == CAPACITY) {
            runs.add(index + 1, run.splitOffUpperHalf());
        }
    }

    /** It must be here that often. */
    public void remove(long time, int count) {
        int index = runFor(time);
        Run run = runs.get(index);
        int place = Arrays.binarySearch(run.times, 0, run.length, time);
        run.count(place, -count);
        size -= count;
        if (run.counts[place] == 0) {
            System.arraycopy(run.times, place + 1, run.times, place, --run.length - place);
            System.arraycopy(run.counts, place + 1, run.counts, place, run.length - place);
        }
        if (run.length == 0 && runs.size() > 1) {
            runs.remove(index);
        }
    }

    /** The time with this many before it. */
    public long get(long rank) {
        long left = rank;
        for (Run run : runs) {
            if (left < run.count) {
                int place = 0;
                while (left >= run.counts[place]) {
                    left -= run.counts[place++];
                }
                return run.times[place];
            }
            left -= run.count;
        }
        throw new IndexOutOfBoundsException(rank);
    }

    /**
     * Takes the times as the floors of as many columns, with some more columns whose floor is the origin, and pours this
     * much over them like water. Returns how far above the origin it stands. There must be a column.
     *
     * @param atOrigin if negative, that many of the lowest columns are left out instead
     */
    public double level(long origin, long atOrigin, double amount) {
        long covered = Math.max(0, atOrigin);
        long leftOut = covered - atOrigin;
        long floors = 0;
        for (Run run : runs) {
            long sum = run.sum - run.count * origin;
            if (leftOut >= run.count) {
                leftOut -= run.count;
            } else if (leftOut == 0 && (covered + run.count) * (run.last() - origin) - (floors + sum) <= amount) {
                covered += run.count;
                floors += sum;
            } else {
                for (int i = 0; i < run.length; i++) {
                    if (covered * (run.times[i] - origin) - floors > amount) {
                        return (amount + floors) / covered;
                    }
                    long columns = Math.max(0, run.counts[i] - leftOut);
                    leftOut -= run.counts[i] - columns;
                    covered += columns;
                    floors += columns * (run.times[i] - origin);
                }
            }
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
