package dev.shunter.scheduler;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One machine's waiting jobs, highest weight / time first and then by arrival. It is a B+ tree whose entries carry
 * running sums, so every operation takes O(log n), and 15,000 jobs are three levels deep.
 */
final class RatioQueue {
    /** Lengths that differ by less than this share may be in either order, for rounding. */
    private static final double NEAR = 1e-14;

    private QueueNode root = new QueueNode(0, 0);
    private int size;
    private @Nullable QueueProfile profile;

    boolean isEmpty() {
        return size == 0;
    }

    int size() {
        return size;
    }

    /** The soonest that any job here may start, or {@link Agenda#NEVER}. */
    long earliestStart() {
        return root.earliestStart();
    }

    /** The best job that may start at this time. There must be one. */
    Ticket bestAt(long time) {
        QueueNode node = root;
        while (true) {
            int place = 0;
            while (node.earliest[place] > time) {
                place++;
            }
            if (node.height == 0) {
                return node.firsts[place];
            }
            node = node.child(place);
        }
    }

    /** Fills in the quote's {@code ahead} and {@code behind} for the job with this arrival number, which is in neither. */
    void split(Quote quote, long arrival) {
        quote.ahead = 0;
        quote.behind = 0;
        if (size == 0) {
            return;
        }
        QueueNode node = root;
        while (true) {
            int count = countUpTo(node, quote.weight, quote.expectedTime, arrival);
            quote.behind += node.weightFrom(count);
            if (node.height == 0 || count == 0) {
                boolean isHere = count > 0 && arrival != Auction.NEWCOMER && node.firsts[count - 1].arrival == arrival;
                quote.ahead += node.timeBefore[isHere ? count - 1 : count];
                return;
            }
            quote.ahead += node.timeBefore[count - 1];
            node = node.child(count - 1);
        }
    }

    /**
     * A lower bound on the queue's {@linkplain QueueProfile burden} on a job of this length. It is a close one unless it is
     * above the limit, and it spares the leaves of a long queue, which are what misses the cache.
     */
    double leastBurden(double length, double limit) {
        double settled = 0;
        double longest = Double.POSITIVE_INFINITY;
        QueueNode node = root;
        while (true) {
            int count = node.countShorter(length);
            settled += length * node.weightFrom(count);
            if (node.height == 0 || count == 0) {
                return settled + node.timeBefore[count];
            }
            int place = count - 1;
            settled += node.timeBefore[place];
            longest = count < node.size ? node.lengths[count] : longest;

            // The entry's burden is concave between its shortest length and its longest, so the straight line between
            // is below it. Ends that nearly meet would magnify rounding, so they are moved apart.
            double shortest = node.lengths[place];
            double atShortest = shortest * (node.weightBefore[count] - node.weightBefore[place]);
            double atLongest = (double) (node.timeBefore[count] - node.timeBefore[place]);
            double share = (length - shortest) / (longest * (1 + 1e-9) - shortest);
            double bound = settled + atShortest + share * (atLongest - atShortest);
            if (node.height == 1 || bound > limit) {
                return bound;
            }
            node = node.child(place);
        }
    }

    /** Kept up from the first call on. */
    QueueProfile profile() {
        if (profile == null) {
            QueueProfile made = new QueueProfile();
            forEach(ticket -> made.count(ticket, 1));
            profile = made;
        }
        return profile;
    }

    void add(Ticket ticket) {
        if (root.size == QueueNode.CAPACITY) {
            QueueNode old = root;
            root = new QueueNode(old.height + 1, QueueNode.CAPACITY);
            root.insert(0, old);
        }
        insert(root, ticket);
        size++;
        if (profile != null) {
            profile.count(ticket, 1);
        }
    }

    void remove(Ticket ticket) {
        delete(root, ticket);
        while (root.height > 0 && root.size == 1) {
            root = root.child(0);
        }
        size--;
        if (profile != null) {
            profile.count(ticket, -1);
        }
    }

    void forEach(Consumer<Ticket> action) {
        visit(root, action);
    }

    private static void visit(QueueNode node, Consumer<Ticket> action) {
        for (int place = 0; place < node.size; place++) {
            if (node.height == 0) {
                action.accept(node.firsts[place]);
            } else {
                visit(node.child(place), action);
            }
        }
    }

    /** The node must have room. Full nodes below it are halved on the way down, so that they have room too. */
    private static void insert(QueueNode node, Ticket ticket) {
        if (node.height == 0) {
            node.insert(countUpTo(node, ticket), ticket);
            return;
        }
        int place = Math.max(0, countUpTo(node, ticket) - 1);
        if (node.child(place).size == QueueNode.CAPACITY) {
            QueueNode upper = new QueueNode(node.height - 1, QueueNode.CAPACITY);
            upper.takeFrom(node.child(place), QueueNode.CAPACITY / 2);
            node.refresh(place);
            node.insert(place + 1, upper);
            place = Math.max(0, countUpTo(node, ticket) - 1);
        }
        insert(node.child(place), ticket);
        node.refresh(place);
    }

    private static void delete(QueueNode node, Ticket ticket) {
        int place = node.firsts[0] == ticket ? 0 : countUpTo(node, ticket) - 1;
        if (node.height == 0) {
            node.remove(place);
            return;
        }
        delete(node.child(place), ticket);
        if (node.child(place).size == 0) {
            node.remove(place);
        } else {
            node.refresh(place);
            mergeIfSparse(node, place + 1);
        }
        mergeIfSparse(node, place);
    }

    /** Merges the child at this place into the one before, if they would fill at most half a node. */
    private static void mergeIfSparse(QueueNode node, int place) {
        if (place > 0
                && place < node.size
                && node.child(place - 1).size + node.child(place).size <= QueueNode.CAPACITY / 2) {
            node.child(place - 1).takeFrom(node.child(place), 0);
            node.remove(place);
            node.refresh(place - 1);
        }
    }

    private static int countUpTo(QueueNode node, Ticket ticket) {
        return countUpTo(node, ticket.weight, ticket.expectedTime, ticket.arrival);
    }

    /** How many entries begin with this job or an earlier one. Exact, though it reads jobs only in near ties. */
    private static int countUpTo(QueueNode node, long weight, long time, long arrival) {
        double length = (double) time / weight;
        int low = node.countShorter(length * (1 - NEAR));
        if (low == node.size || node.lengths[low] > length * (1 + NEAR)) {
            return low;
        }
        int high = node.size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            Ticket other = node.firsts[middle];
            int byRatio = Ratios.compare(other.weight, other.expectedTime, weight, time);
            if (byRatio > 0 || (byRatio == 0 && other.arrival <= arrival)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
