package dev.shunter.streams.hosting;

import dev.shunter.streams.records.Input;
import dev.shunter.streams.store.PoolEntries;

/** The inputs that wait while their pool catches up, oldest first. They are in the store alone, not also in memory. */
final class Inbox {
    private final PoolEntries entries;
    private long head;
    private long size;

    Inbox(PoolEntries entries) {
        this.entries = entries;
    }

    void restore(long first, long count) {
        head = first;
        size = count;
    }

    boolean isEmpty() {
        return size == 0;
    }

    void add(Input input) {
        entries.putInput(head + size++, input);
    }

    Input peek() {
        return entries.input(head);
    }

    void remove() {
        entries.removeInput(head++);
        size--;
    }
}
