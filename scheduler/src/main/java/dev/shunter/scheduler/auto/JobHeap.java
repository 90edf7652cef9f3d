package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.queues.IndexedHeap;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;

/**
 * Waiting jobs by their length on one class. Those that need resources are in a bucket with others that need the same ones and about as much memory, so that a search
 * can pass over all of those at once. Otherwise a long line of jobs that wait for GPUs would hide a job that needs none. Jobs that choose the same workers, or that one cap holds back alike, have buckets of their own too.
 */
final class JobHeap {
    /** The bucket of a job with no resources, and of an owner. */
    static final long NO_BUCKET = 0;

    /** Stands in the heap for the best of its members. */
    static final class Bucket implements Candidate {
        final long size;
        final IndexedHeap<Candidate> members = new IndexedHeap<>();
        private final int[] places = new int[1];
        private long order;

        private Bucket(long size) {
            this.size = size;
        }

        @Override
        public int[] places() {
            return places;
        }

        @Override
        public long order() {
            return order;
        }
    }

    final IndexedHeap<Candidate> top = new IndexedHeap<>();
    private final Map<Long, Bucket> buckets = new HashMap<>();

    /** A hash that all needs with one {@link #least} share. Others share it only by a rare chance, and then go unseen for longer. */
    static long bucketOf(JobNeeds needs) {
        Resources resources = needs.resources();
        long hash = 0;
        for (int i = 0; i < resources.size(); i++) {
            hash = (hash * 1_000_003 + resources.name(i).hashCode()) * 67
                    + Long.numberOfLeadingZeros(least(resources, i));
        }
        if (needs.choosesWorkers()) {
            return subBucket(
                    hash,
                    String.join(",", new TreeSet<>(needs.workers().on()))
                            + '\0'
                            + String.join(",", new TreeSet<>(needs.workers().notOn())));
        }
        return resources.isEmpty() ? NO_BUCKET : hash << 1 | 1;
    }

    /** The bucket of those jobs of another bucket that have this text in common. */
    static long subBucket(long bucket, String text) {
        long hash = bucket;
        for (int i = 0; i < text.length(); i++) {
            hash = Long.rotateLeft((hash + text.charAt(i) + 1) * 0x9E3779B97F4A7C15L, 29);
        }
        return hash << 1 | 1;
    }

    /** No job in the bucket of these needs has smaller ones. */
    static JobNeeds least(JobNeeds needs) {
        Resources resources = needs.resources();
        Map<String, Long> least = resources.toMap();
        least.replaceAll((name, unused) -> least(resources, resources.indexOf(name)));
        return JobNeeds.ONE_SLOT.with(Resources.of(least)).with(needs.workers());
    }

    private static long least(Resources resources, int index) {
        return resources.name(index).equals(Resources.MEMORY) ? Long.highestOneBit(resources.amount(index)) : 1;
    }

    boolean isEmpty() {
        return top.isEmpty();
    }

    void add(Candidate member, int column, double length, long size) {
        if (size == NO_BUCKET) {
            top.add(member, column, length);
            return;
        }
        Bucket bucket = buckets.computeIfAbsent(size, Bucket::new);
        bucket.members.add(member, column, length);
        if (bucket.members.size() == 1) {
            bucket.order = member.order();
            top.add(bucket, 0, length);
        } else if (bucket.members.at(0) == member) {
            rank(bucket);
        }
    }

    /** Must follow any change of a member's length or order. */
    void update(Candidate member, int column, double length, long size) {
        Bucket bucket = size == NO_BUCKET ? null : buckets.get(size);
        (bucket == null ? top : bucket.members).update(member, column, length);
        if (bucket != null) {
            rank(bucket);
        }
    }

    void remove(Candidate member, int column, long size) {
        Bucket bucket = size == NO_BUCKET ? null : buckets.get(size);
        boolean wasFirst = member.places()[column] == 0;
        (bucket == null ? top : bucket.members).remove(member, column);
        if (bucket != null && bucket.members.isEmpty()) {
            buckets.remove(size);
            top.remove(bucket, 0);
        } else if (bucket != null && wasFirst) {
            rank(bucket);
        }
    }

    private void rank(Bucket bucket) {
        bucket.order = bucket.members.at(0).order();
        top.update(bucket, 0, bucket.members.keyAt(0));
    }
}
