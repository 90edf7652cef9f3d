package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All the queued jobs that one class could run, whichever machine they wait for, highest weight / time on that class
 * first. It lets a free machine see the best jobs of the pool without a search of every queue.
 */
final class Backlog {
    /** Four children for each node halve the depth, and each level of a long backlog misses the cache. */
    private static final int FAN_OUT = 4;

    // A heap in parallel arrays. A tree would take five times the memory, for each class of each job.
    private Ticket[] tickets = new Ticket[4];
    private double[] ratios = new double[4];
    /** Where this class stands in each job's list of classes. */
    private int[] columns = new int[4];

    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    void add(Ticket ticket, int column) {
        if (size == tickets.length) {
            tickets = Arrays.copyOf(tickets, 2 * size);
            ratios = Arrays.copyOf(ratios, 2 * size);
            columns = Arrays.copyOf(columns, 2 * size);
        }
        sift(size++, ticket, (double) ticket.weight / ticket.job.times().expected(column), column);
    }

    @SuppressWarnings("NullAway") // Slots past the size are never read.
    void remove(Ticket ticket, int column) {
        int place = requireNonNull(ticket.places)[column];
        Ticket last = tickets[--size];
        tickets[size] = null;
        if (place < size) {
            sift(place, last, ratios[size], columns[size]);
        }
    }

    /** The first job that passes the test, of the best {@code limit} whose ratio is above the floor. */
    @Nullable
    Ticket firstThat(Predicate<Ticket> test, double floor, int limit) {
        if (size == 0 || ratios[0] <= floor) {
            return null;
        }
        PriorityQueue<Integer> frontier = new PriorityQueue<>((a, b) -> before(a, ratios[b], tickets[b]) ? -1 : 1);
        frontier.add(0);
        for (int tried = 0; tried < limit && !frontier.isEmpty(); tried++) {
            int place = frontier.remove();
            if (test.test(tickets[place])) {
                return tickets[place];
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
    private void sift(int gap, Ticket ticket, double ratio, int column) {
        int place = gap;
        while (place > 0 && !before((place - 1) / FAN_OUT, ratio, ticket)) {
            place = fill(place, (place - 1) / FAN_OUT);
        }
        while (firstChild(place) < size) {
            int best = firstChild(place);
            for (int child = best + 1; child < childrenEnd(place); child++) {
                best = before(child, ratios[best], tickets[best]) ? child : best;
            }
            if (!before(best, ratio, ticket)) {
                break;
            }
            place = fill(place, best);
        }
        put(place, ticket, ratio, column);
    }

    private static int firstChild(int place) {
        return FAN_OUT * place + 1;
    }

    private int childrenEnd(int place) {
        return Math.min(size, firstChild(place) + FAN_OUT);
    }

    private boolean before(int place, double ratio, Ticket other) {
        return ratios[place] != ratio ? ratios[place] > ratio : tickets[place].arrival < other.arrival;
    }

    /** Returns where the gap now is. */
    private int fill(int gap, int from) {
        put(gap, tickets[from], ratios[from], columns[from]);
        return from;
    }

    private void put(int place, Ticket ticket, double ratio, int column) {
        tickets[place] = ticket;
        ratios[place] = ratio;
        columns[place] = column;
        requireNonNull(ticket.places)[column] = place;
    }
}
