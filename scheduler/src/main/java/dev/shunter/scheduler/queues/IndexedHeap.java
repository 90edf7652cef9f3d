package dev.shunter.scheduler.queues;

import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A heap, least key first, from which any member can be taken. A member may be in several at once, each under a column of
 * its own. It lies in parallel arrays: a tree would take five times the memory.
 */
public final class IndexedHeap<T extends IndexedHeap.Member> {
    /** Something that can be in heaps. */
    public interface Member {
        /** For each column, where it stands in that column's heap. The heaps keep it up. */
        int[] places();

        /** Settles equal keys: the lower goes first. No two in a heap have the same. */
        long order();
    }

    /** Four children for each node halve the depth, and each level of a large heap misses the cache. */
    private static final int FAN_OUT = 4;

    private Member[] members = new Member[2];
    private double[] keys = new double[2];
    private int[] columns = new int[2];
    private int size;

    public boolean isEmpty() {
        return size == 0;
    }

    public int size() {
        return size;
    }

    /** The member at a place. The first is at 0, and none goes before its parent. */
    @SuppressWarnings("unchecked") // Only add puts members in.
    public T at(int place) {
        return (T) members[place];
    }

    public double keyAt(int place) {
        return keys[place];
    }

    public static int firstChild(int place) {
        return FAN_OUT * place + 1;
    }

    public int childrenEnd(int place) {
        return Math.min(size, firstChild(place) + FAN_OUT);
    }

    public void add(T member, int column, double key) {
        if (size == members.length) {
            int room = size + size / 2;
            members = Arrays.copyOf(members, room);
            keys = Arrays.copyOf(keys, room);
            columns = Arrays.copyOf(columns, room);
        }
        sift(size++, member, key, column);
    }

    /** Must follow any change of a member's key or order. */
    public void update(T member, int column, double key) {
        sift(member.places()[column], member, key, column);
    }

    @SuppressWarnings("NullAway") // Places past the size are never read.
    public void remove(T member, int column) {
        int place = member.places()[column];
        Member last = members[--size];
        members[size] = null;
        if (place < size) {
            sift(place, last, keys[size], columns[size]);
        }
    }

    /** The first member that passes the test, of the best {@code limit} whose key is below the ceiling. */
    public @Nullable T firstThat(Predicate<T> test, double ceiling, int limit) {
        if (size == 0 || keys[0] >= ceiling) {
            return null;
        }
        PriorityQueue<Integer> frontier = new PriorityQueue<>((a, b) -> before(a, keys[b], members[b]) ? -1 : 1);
        frontier.add(0);
        for (int tried = 0; tried < limit && !frontier.isEmpty(); tried++) {
            int place = frontier.remove();
            if (test.test(at(place))) {
                return at(place);
            }
            for (int child = firstChild(place); child < childrenEnd(place); child++) {
                if (keys[child] < ceiling) {
                    frontier.add(child);
                }
            }
        }
        return null;
    }

    /** Moves the gap at this place up or down to where the member belongs, and puts it there. */
    private void sift(int gap, Member member, double key, int column) {
        int place = gap;
        while (place > 0 && !before((place - 1) / FAN_OUT, key, member)) {
            place = fill(place, (place - 1) / FAN_OUT);
        }
        while (firstChild(place) < size) {
            int best = firstChild(place);
            for (int child = best + 1; child < childrenEnd(place); child++) {
                best = before(child, keys[best], members[best]) ? child : best;
            }
            if (!before(best, key, member)) {
                break;
            }
            place = fill(place, best);
        }
        put(place, member, key, column);
    }

    private boolean before(int place, double key, Member other) {
        return keys[place] != key ? keys[place] < key : members[place].order() < other.order();
    }

    /** Returns where the gap now is. */
    private int fill(int gap, int from) {
        put(gap, members[from], keys[from], columns[from]);
        return from;
    }

    private void put(int place, Member member, double key, int column) {
        members[place] = member;
        keys[place] = key;
        columns[place] = column;
        member.places()[column] = place;
    }
}
