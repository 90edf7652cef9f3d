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
    // A binary heap in parallel arrays. A tree would take five times the memory, for each class of each job.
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
        tickets[size] = ticket;
        ratios[size] = (double) ticket.weight / ticket.job.times().expected(column);
        columns[size] = column;
        requireNonNull(ticket.places)[column] = size;
        sift(size++);
    }

    @SuppressWarnings("NullAway") // Slots past the size are never read.
    void remove(Ticket ticket, int column) {
        int place = requireNonNull(ticket.places)[column];
        swap(place, --size);
        tickets[size] = null;
        if (place < size) {
            sift(place);
        }
    }

    /** The first job that passes the test, of the best {@code limit} whose ratio is above the floor. */
    @Nullable
    Ticket firstThat(Predicate<Ticket> test, double floor, int limit) {
        if (size == 0 || ratios[0] <= floor) {
            return null;
        }
        PriorityQueue<Integer> frontier = new PriorityQueue<>((a, b) -> before(a, b) ? -1 : 1);
        frontier.add(0);
        for (int tried = 0; tried < limit && !frontier.isEmpty(); tried++) {
            int place = frontier.remove();
            if (test.test(tickets[place])) {
                return tickets[place];
            }
            for (int child = 2 * place + 1; child <= 2 * place + 2 && child < size; child++) {
                if (ratios[child] > floor) {
                    frontier.add(child);
                }
            }
        }
        return null;
    }

    private void sift(int from) {
        int place = from;
        while (place > 0 && before(place, (place - 1) / 2)) {
            swap(place, (place - 1) / 2);
            place = (place - 1) / 2;
        }
        while (2 * place + 1 < size) {
            int child = 2 * place + 2 < size && before(2 * place + 2, 2 * place + 1) ? 2 * place + 2 : 2 * place + 1;
            if (!before(child, place)) {
                return;
            }
            swap(place, child);
            place = child;
        }
    }

    private boolean before(int a, int b) {
        return ratios[a] != ratios[b] ? ratios[a] > ratios[b] : tickets[a].arrival < tickets[b].arrival;
    }

    private void swap(int a, int b) {
        Ticket ticket = tickets[a];
        double ratio = ratios[a];
        int column = columns[a];
        put(a, tickets[b], ratios[b], columns[b]);
        put(b, ticket, ratio, column);
    }

    private void put(int place, Ticket ticket, double ratio, int column) {
        tickets[place] = ticket;
        ratios[place] = ratio;
        columns[place] = column;
        requireNonNull(ticket.places)[column] = place;
    }
}
