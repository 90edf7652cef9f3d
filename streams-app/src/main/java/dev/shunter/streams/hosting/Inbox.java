package dev.shunter.streams.hosting;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.store.StoredInputs;

/** Inputs that have to wait, oldest first. They are in the store alone, not also in memory. */
final class Inbox {
    /** With more than this many, each further one makes the pool work harder, which slows the reading of more. */
    private static final int LONG = 1000;

    private static final int MAX_INPUTS = 100_000;
    private static final long MAX_BYTES = 64L << 20;

    private final StoredInputs entries;

    private long head;
    private long size;
    private long bytes;

    Inbox(StoredInputs entries) {
        this.entries = entries;
    }

    void restore(StoredInputs.Extent stored) {
        bytes = stored.bytes();
        head = stored.first();
        size = stored.count();
    }

    boolean isEmpty() {
        return size == 0;
    }

    boolean isLong() {
        return size > LONG || bytes > MAX_BYTES / 16;
    }

    /** Workers' reports have twice the room, since a job would never end without its own. */
    boolean hasRoomFor(Input input) {
        long times = input.envelope().topic() == Topic.REPORTS ? 2 : 1;
        return size < times * MAX_INPUTS && bytes < times * MAX_BYTES;
    }

    void add(Input input) {
        bytes += input.envelope().value().length;
        entries.put(head + size++, input);
    }

    Input peek() {
        return entries.get(head);
    }

    /** Takes out the first, which is this one. */
    void remove(Input first) {
        bytes -= first.envelope().value().length;
        entries.remove(head++);
        size--;
    }
}
