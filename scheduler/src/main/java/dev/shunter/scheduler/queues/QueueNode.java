package dev.shunter.scheduler.queues;

import java.util.Arrays;

/**
 * A node of a {@link RatioQueue}: a short run of entries in the queue's order. An entry is one item in a leaf, and a
 * subtree elsewhere. The entries lie in parallel arrays, so that a search reads few cache lines and no item.
 */
final class QueueNode {
    static final int CAPACITY = 32;

    /** 0 for a leaf. */
    final int height;

    int size;

    /** Each entry's first item. */
    Ranked[] firsts;

    /** Those items' {@linkplain QueueProfile lengths}, which rise. */
    double[] lengths;

    /** The soonest that any item of each entry may start. */
    long[] earliest;

    // What the entries before each place add up to. The place after the last has the node's totals.
    long[] timeBefore;
    long[] weightBefore;

    private final QueueNode[] children;

    /** A leaf grows to its capacity as it needs, since most queues are short. */
    QueueNode(int height, int room) {
        this.height = height;
        this.firsts = new Ranked[room];
        this.lengths = new double[room];
        this.earliest = new long[room];
        this.timeBefore = new long[room + 1];
        this.weightBefore = new long[room + 1];
        this.children = new QueueNode[height == 0 ? 0 : room];
    }

    QueueNode child(int place) {
        return children[place];
    }

    long weightFrom(int place) {
        return weightBefore[size] - weightBefore[place];
    }

    long earliestStart() {
        long soonest = Agenda.NEVER;
        for (int place = 0; place < size; place++) {
            soonest = Math.min(soonest, earliest[place]);
        }
        return soonest;
    }

    /** How many entries begin with an item shorter than this. */
    int countShorter(double length) {
        int count = 0;
        for (int left = size; left > 0; left >>= 1) {
            count += lengths[count + (left >> 1)] < length ? (left + 1) >> 1 : 0;
        }
        return count;
    }

    void insert(int place, Ranked item) {
        open(place);
        firsts[place] = item;
        lengths[place] = (double) item.time / item.weight;
        earliest[place] = item.earliest;
        setSums(place, item.time, item.weight);
    }

    void insert(int place, QueueNode child) {
        open(place);
        children[place] = child;
        refresh(place);
    }

    /** Must follow every change to the child at this place. */
    void refresh(int place) {
        QueueNode child = children[place];
        firsts[place] = child.firsts[0];
        lengths[place] = child.lengths[0];
        earliest[place] = child.earliestStart();
        setSums(place, child.timeBefore[child.size], child.weightBefore[child.size]);
    }

    void remove(int place) {
        setSums(place, 0, 0);
        shift(place + 1, -1);
        forgetFrom(size - 1);
    }

    /** Moves the other node's entries from this place on to the end of this one. */
    void takeFrom(QueueNode other, int from) {
        for (int place = from; place < other.size; place++) {
            if (height == 0) {
                insert(size, other.firsts[place]);
            } else {
                insert(size, other.children[place]);
            }
        }
        other.forgetFrom(from);
    }

    private void setSums(int place, long time, long weight) {
        long moreTime = time - (timeBefore[place + 1] - timeBefore[place]);
        long moreWeight = weight - (weightBefore[place + 1] - weightBefore[place]);
        for (int later = place + 1; later <= size; later++) {
            timeBefore[later] += moreTime;
            weightBefore[later] += moreWeight;
        }
    }

    /** Makes an entry with no time and no weight. */
    private void open(int place) {
        if (size == firsts.length) {
            int room = Math.max(2, 2 * size);
            firsts = Arrays.copyOf(firsts, room);
            lengths = Arrays.copyOf(lengths, room);
            earliest = Arrays.copyOf(earliest, room);
            timeBefore = Arrays.copyOf(timeBefore, room + 1);
            weightBefore = Arrays.copyOf(weightBefore, room + 1);
        }
        shift(place, 1);
        size++;
    }

    private void shift(int from, int by) {
        int count = size - from;
        if (count > 0) {
            System.arraycopy(firsts, from, firsts, from + by, count);
            System.arraycopy(lengths, from, lengths, from + by, count);
            System.arraycopy(earliest, from, earliest, from + by, count);
            if (height > 0) {
                System.arraycopy(children, from, children, from + by, count);
            }
        }
        System.arraycopy(timeBefore, from, timeBefore, from + by, count + 1);
        System.arraycopy(weightBefore, from, weightBefore, from + by, count + 1);
    }

    private void forgetFrom(int place) {
        Arrays.fill(firsts, place, size, null);
        if (height > 0) {
            Arrays.fill(children, place, size, null);
        }
        size = place;
    }
}
