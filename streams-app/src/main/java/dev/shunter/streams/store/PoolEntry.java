package dev.shunter.streams.store;

import dev.shunter.scheduler.PoolStore;
import org.jspecify.annotations.Nullable;

/**
 * A pool's own entry: the scheduler's header, and what only the router knows.
 *
 * @param openedAt by the wall clock, in Unix milliseconds
 * @param listing null until all its unfinished jobs have been written to the jobs topic
 */
public record PoolEntry(long openedAt, @Nullable Listing listing, PoolStore.Header header) {
    /**
     * Where a pool's jobs are listed.
     *
     * @param topicId tells the jobs topic from another of its name
     * @param from the sequence number below which its records are void
     */
    public record Listing(String topicId, long from) {}
}
