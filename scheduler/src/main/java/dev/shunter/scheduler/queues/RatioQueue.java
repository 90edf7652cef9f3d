package dev.shunter.scheduler.queues;

import dev.shunter.scheduler.Ratios;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Items by weight / time, highest first, and then in their order. It is a B+ tree whose entries carry
 * running sums, so every operation takes O(log n), and 15,000 items are three levels deep.
 */
public final class RatioQueue<T extends Ranked> {
    /** The order to split by for an item that is in no queue. It goes after its equals. */
    public static final long NEWCOMER = Long.MAX_VALUE;

    /** Lengths that differ by less than this share may be in either order, for rounding. */
    private static final double NEAR = 1e-14;

    private QueueNode root = new QueueNode(0, 0);
    private int size;
    private @Nullable QueueProfile profile;

    public boolean isEmpty() {
        return size == 0;
    }

    public int size() {
        return size;
    }

    /** The soonest that any item here may start, or {@link Agenda#NEVER}. */
    public long earliestStart() {
        return root.earliestStart();
    }

    /** The best item that may start at this time. There must be one. */
    public T bestAt(long time) {
        QueueNode node = root;
        while (true) {
            int place = 0;
            while (node.earliest[place] > time) {
                place++;
            }
            if (node.height == 0) {
                return item(node, place);
            }
            node = node.child(place);
        }
    }

    /** Divides the queue at an item with these terms. If that item is here, it is on neither side. */
    public Split split(long weight, long time, long order) {
        if (size == 0) {
            return Split.EMPTY;
        }
        long ahead = 0;
        long behind = 0;
        QueueNode node = root;
        while (true) {
            int count = countUpTo(node, weight, time, order);
            behind += node.weightFrom(count);
            if (node.height == 0 || count == 0) {
                boolean isHere = count > 0 && order != NEWCOMER && node.firsts[count - 1].order == order;
                return new Split(ahead + node.timeBefore[isHere ? count - 1 : count], behind);
            }
            ahead += node.timeBefore[count - 1];
            node = node.child(count - 1);
        }
    }

    /**
     * A lower bound on the queue's {@linkplain QueueProfile burden} on an item of this length. It is a close one unless it is
     * above the limit, and it spares the leaves of a long queue, which are what misses the cache.
     */
    public double leastBurden(double length, double limit) {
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
    public QueueProfile profile() {
        if (profile == null) {
            QueueProfile made = new QueueProfile();
            forEach(item -> made.count(item, 1));
            profile = made;
        }
        return profile;
    }

    public void add(T item) {
        if (root.size == QueueNode.CAPACITY) {
            QueueNode old = root;
            root = new QueueNode(old.height + 1, QueueNode.CAPACITY);
            root.insert(0, old);
        }
        insert(root, item);
        size++;
        if (profile != null) {
            profile.count(item, 1);
        }
    }

    public void remove(T item) {
        delete(root, item);
        while (root.height > 0 && root.size == 1) {
            root = root.child(0);
        }
        size--;
        if (profile != null) {
            profile.count(item, -1);
        }
    }

    public void forEach(Consumer<T> action) {
        visit(root, action);
    }

    @SuppressWarnings("unchecked") // Only add puts items in.
    private T item(QueueNode leaf, int place) {
        return (T) leaf.firsts[place];
    }

    private void visit(QueueNode node, Consumer<T> action) {
        for (int place = 0; place < node.size; place++) {
            if (node.height == 0) {
                action.accept(item(node, place));
            } else {
                visit(node.child(place), action);
            }
        }
    }

    /** The node must have room. Full nodes below it are halved on the way down, so that they have room too. */
    private static void insert(QueueNode node, Ranked item) {
        if (node.height == 0) {
            node.insert(countUpTo(node, item), item);
            return;
        }
        int place = Math.max(0, countUpTo(node, item) - 1);
        if (node.child(place).size == QueueNode.CAPACITY) {
            QueueNode upper = new QueueNode(node.height - 1, QueueNode.CAPACITY);
            upper.takeFrom(node.child(place), QueueNode.CAPACITY / 2);
            node.refresh(place);
            node.insert(place + 1, upper);
            place = Math.max(0, countUpTo(node, item) - 1);
        }
        insert(node.child(place), item);
        node.refresh(place);
    }

    private static void delete(QueueNode node, Ranked item) {
        int place = node.firsts[0] == item ? 0 : countUpTo(node, item) - 1;
        if (node.height == 0) {
            node.remove(place);
            return;
        }
        delete(node.child(place), item);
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

    private static int countUpTo(QueueNode node, Ranked item) {
        return countUpTo(node, item.weight, item.time, item.order);
    }

    /** How many entries begin with this item or an earlier one. Exact, though it reads items only in near ties. */
    private static int countUpTo(QueueNode node, long weight, long time, long order) {
        double length = (double) time / weight;
        int low = node.countShorter(length * (1 - NEAR));
        if (low == node.size || node.lengths[low] > length * (1 + NEAR)) {
            return low;
        }
        int high = node.size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            Ranked other = node.firsts[middle];
            int byRatio = Ratios.compare(other.weight, other.time, weight, time);
            if (byRatio > 0 || (byRatio == 0 && other.order <= order)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
