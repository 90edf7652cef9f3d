package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Goes through the jobs of a class's heap from the shortest length on, and opens each owner and group as it comes to it. */
final class BestFirst {
    /** A place in a heap, whose keys are lengths once they are multiplied by the unit. */
    private record Spot(IndexedHeap<? extends Candidate> heap, int place, double unit, double length)
            implements Comparable<Spot> {
        static Spot at(IndexedHeap<? extends Candidate> heap, int place, double unit) {
            return new Spot(heap, place, unit, heap.keyAt(place) * unit);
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
    private int taken;

    /** Its children are added only if another job is wanted, since the first usually serves. */
    private @Nullable Spot last;

    BestFirst(IndexedHeap<Candidate> heap) {
        if (!heap.isEmpty()) {
            frontier.add(Spot.at(heap, 0, 1));
        }
    }

    int taken() {
        return taken;
    }

    boolean hasNext() {
        if (last != null) {
            addChildren(last);
            last = null;
        }
        return !frontier.isEmpty();
    }

    /** Both must have a next job. */
    boolean goesBefore(BestFirst other) {
        return frontier.element().compareTo(other.frontier.element()) < 0;
    }

    QueuedJob next() {
        Spot spot = frontier.remove();
        if (spot.candidate() instanceof OwnerQueue owner) {
            addChildren(spot);
            spot = Spot.at(owner.jobs, 0, 1);
        }
        if (spot.candidate() instanceof JobGroup.Head head) {
            addChildren(spot);
            spot = Spot.at(head.jobs(), 0, head.unit());
        }
        last = spot;
        taken++;
        return (QueuedJob) spot.candidate();
    }

    private void addChildren(Spot spot) {
        for (int child = IndexedHeap.firstChild(spot.place); child < spot.heap.childrenEnd(spot.place); child++) {
            frontier.add(Spot.at(spot.heap, child, spot.unit));
        }
    }
}
