package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Goes through the jobs of a class's heap from the shortest length on, and opens each owner, bucket and group as it comes to it. */
final class BestFirst {
    /** To pass over a bucket is quick, but a thousand owners may each have some. */
    private static final int MOST_PASSES = 256;

    /**
     * A place in a heap, whose keys are lengths once they are multiplied by the unit.
     *
     * @param bucket the one that the heap is in
     */
    private record Spot(IndexedHeap<? extends Candidate> heap, int place, double unit, double length, long bucket)
            implements Comparable<Spot> {
        static Spot at(IndexedHeap<? extends Candidate> heap, int place, double unit, long bucket) {
            return new Spot(heap, place, unit, heap.keyAt(place) * unit, bucket);
        }

        Candidate candidate() {
            return heap.at(place);
        }

        @Override
        public int compareTo(Spot other) {
            return length != other.length
                    ? Double.compare(length, other.length)
                    : Long.compare(candidate().order(), other.candidate().order());
        }
    }

    private final PriorityQueue<Spot> frontier = new PriorityQueue<>();
    private final LongPredicate closed;
    private final Predicate<QueuedJob> barred;
    private int taken;
    private int passed;

    /** The way to the last job. Their children are added only if another job is wanted, since the first usually serves. */
    private final List<Spot> opened = new ArrayList<>(4);

    /**
     * @param closed the buckets to pass over, which may become more on the way
     * @param barred whether a bucket's first job, and so all its jobs, cannot start now. Any number of such buckets are passed over
     */
    BestFirst(JobHeap heap, LongPredicate closed, Predicate<QueuedJob> barred) {
        this.barred = barred;
        this.closed = closed;
        if (!heap.isEmpty()) {
            frontier.add(Spot.at(heap.top, 0, 1, JobHeap.NO_BUCKET));
        }
    }

    int taken() {
        return taken;
    }

    int passed() {
        return passed;
    }

    boolean hasNext() {
        opened.forEach(this::addChildren);
        opened.clear();
        while (!frontier.isEmpty() && isClosed(frontier.element().bucket)) {
            frontier.remove();
        }
        return !frontier.isEmpty() && passed < MOST_PASSES;
    }

    /** Both must have a next job. */
    boolean goesBefore(BestFirst other) {
        return frontier.element().compareTo(other.frontier.element()) < 0;
    }

    /** Null if the next was a bucket to pass over. */
    @Nullable
    QueuedJob next() {
        Spot spot = frontier.remove();
        if (spot.candidate() instanceof OwnerQueue owner) {
            opened.add(spot);
            spot = Spot.at(owner.jobs.top, 0, 1, JobHeap.NO_BUCKET);
        }
        if (spot.candidate() instanceof JobHeap.Bucket bucket) {
            opened.add(spot);
            Candidate first = bucket.members.at(0);
            if (barred.test((QueuedJob)
                    (first instanceof JobGroup.Head head ? head.jobs().at(0) : first))) {
                return null;
            }
            if (isClosed(bucket.size)) {
                passed++;
                return null;
            }
            spot = Spot.at(bucket.members, 0, 1, bucket.size);
        }
        if (spot.candidate() instanceof JobGroup.Head head) {
            opened.add(spot);
            spot = Spot.at(head.jobs(), 0, head.unit(), spot.bucket);
        }
        opened.add(spot);
        taken++;
        return (QueuedJob) spot.candidate();
    }

    private boolean isClosed(long bucket) {
        return bucket != JobHeap.NO_BUCKET && closed.test(bucket);
    }

    private void addChildren(Spot spot) {
        if (!isClosed(spot.bucket)) {
            for (int child = IndexedHeap.firstChild(spot.place); child < spot.heap.childrenEnd(spot.place); child++) {
                frontier.add(Spot.at(spot.heap, child, spot.unit, spot.bucket));
            }
        }
    }
}
