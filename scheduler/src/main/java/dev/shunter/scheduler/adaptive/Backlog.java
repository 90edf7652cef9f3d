package dev.shunter.scheduler.adaptive;

import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.greedy.Lane;
import dev.shunter.scheduler.greedy.Waiting;
import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All the queued jobs that one class could run, whichever machine they wait for, highest weight / time on that class
 * first. It lets a free machine see the best jobs of the pool without a search of every queue.
 */
final class Backlog {
    /** A waiting job that knows its place in the backlog of each of its classes. */
    abstract static class Entry extends Waiting {
        private final int[] places;

        Entry(Ticket ticket, Lane lane) {
            super(ticket, lane);
            this.places = new int[ticket.job().times().classes().size()];
        }
    }

    /** Four children for each node halve the depth, and each level of a long backlog misses the cache. */
    private static final int FAN_OUT = 4;

    // A heap in parallel arrays. A tree would take five times the memory, for each class of each job.
    private Entry[] jobs = new Entry[4];
    private double[] ratios = new double[4];
    /** Where this class stands in each job's list of classes. */
    private int[] columns = new int[4];

    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    void add(Entry job, int column) {
        if (size == jobs.length) {
            jobs = Arrays.copyOf(jobs, 2 * size);
            ratios = Arrays.copyOf(ratios, 2 * size);
            columns = Arrays.copyOf(columns, 2 * size);
        }
        sift(size++, job, (double) job.weight() / job.ticket().job().times().expected(column), column);
    }

    @SuppressWarnings("NullAway") // Slots past the size are never read.
    void remove(Entry job, int column) {
        int place = job.places[column];
        Entry last = jobs[--size];
        jobs[size] = null;
        if (place < size) {
            sift(place, last, ratios[size], columns[size]);
        }
    }

    /** The first job that passes the test, of the best {@code limit} whose ratio is above the floor. */
    @Nullable
    Entry firstThat(Predicate<Entry> test, double floor, int limit) {
        if (size == 0 || ratios[0] <= floor) {
            return null;
        }
        PriorityQueue<Integer> frontier = new PriorityQueue<>((a, b) -> before(a, ratios[b], jobs[b]) ? -1 : 1);
        frontier.add(0);
        for (int tried = 0; tried < limit && !frontier.isEmpty(); tried++) {
            int place = frontier.remove();
            if (test.test(jobs[place])) {
                return jobs[place];
            }
            for (int child = firstChild(place); child < childrenEnd(place); child++) {
                if (ratios[child] > floor) {
                    frontier.add(child);
                }
            }
        }
        return null;
    }

    /** Moves the gap at this place up or down to where the job belongs, and puts it there. */
    private void sift(int gap, Entry job, double ratio, int column) {
        int place = gap;
        while (place > 0 && !before((place - 1) / FAN_OUT, ratio, job)) {
            place = fill(place, (place - 1) / FAN_OUT);
        }
        while (firstChild(place) < size) {
            int best = firstChild(place);
            for (int child = best + 1; child < childrenEnd(place); child++) {
                best = before(child, ratios[best], jobs[best]) ? child : best;
            }
            if (!before(best, ratio, job)) {
                break;
            }
            place = fill(place, best);
        }
        put(place, job, ratio, column);
    }

    private static int firstChild(int place) {
        return FAN_OUT * place + 1;
    }

    private int childrenEnd(int place) {
        return Math.min(size, firstChild(place) + FAN_OUT);
    }

    private boolean before(int place, double ratio, Entry other) {
        return ratios[place] != ratio ? ratios[place] > ratio : jobs[place].order() < other.order();
    }

    /** Returns where the gap now is. */
    private int fill(int gap, int from) {
        put(gap, jobs[from], ratios[from], columns[from]);
        return from;
    }

    private void put(int place, Entry job, double ratio, int column) {
        jobs[place] = job;
        ratios[place] = ratio;
        columns[place] = column;
        job.places[column] = place;
    }
}
