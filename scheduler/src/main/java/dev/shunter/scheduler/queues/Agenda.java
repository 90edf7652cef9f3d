package dev.shunter.scheduler.queues;

import java.util.ArrayList;
import java.util.List;

/** Things that are each due at a time, soonest first. It is a binary heap whose items know their place, so a time can change. */
public final class Agenda<T> {
    public static final long NEVER = Long.MAX_VALUE;

    /** One thing's place on one agenda. */
    public static final class Item<T> {
        private final T owner;
        private final int rank;
        private long time = NEVER;
        private int index = -1;

        /** Of those due at one time, the lowest rank goes first. */
        public Item(T owner, int rank) {
            this.owner = owner;
            this.rank = rank;
        }

        private boolean isBefore(Item<T> other) {
            return time != other.time ? time < other.time : rank < other.rank;
        }
    }

    private final List<Item<T>> heap = new ArrayList<>();

    /** The soonest time, or {@link #NEVER}. */
    public long firstTime() {
        return heap.isEmpty() ? NEVER : heap.get(0).time;
    }

    /** There must be one. */
    public T first() {
        return heap.get(0).owner;
    }

    /** {@link #NEVER} takes it off. */
    public void schedule(Item<T> item, long time) {
        if (item.time == time) {
            return;
        }
        item.time = time;
        int index = item.index;
        if (time != NEVER) {
            if (index < 0) {
                index = heap.size();
                heap.add(item);
            }
            sift(item, index);
        } else {
            item.index = -1;
            Item<T> last = heap.remove(heap.size() - 1);
            if (index < heap.size()) {
                sift(last, index);
            }
        }
    }

    private void sift(Item<T> item, int from) {
        int index = from;
        while (index > 0 && item.isBefore(heap.get((index - 1) / 2))) {
            put(heap.get((index - 1) / 2), index);
            index = (index - 1) / 2;
        }
        for (int child = 2 * index + 1; child < heap.size(); child = 2 * index + 1) {
            if (child + 1 < heap.size() && heap.get(child + 1).isBefore(heap.get(child))) {
                child++;
            }
            if (!heap.get(child).isBefore(item)) {
                break;
            }
            put(heap.get(child), index);
            index = child;
        }
        put(item, index);
    }

    private void put(Item<T> item, int index) {
        heap.set(index, item);
        item.index = index;
    }
}
