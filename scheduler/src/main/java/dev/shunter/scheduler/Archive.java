package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/** What a driver remembers for a live pool, which itself keeps nothing that has ended. It must not call the pool back. */
public interface Archive {
    /** Remembers nothing. */
    Archive NONE = new Archive() {
        @Override
        public Result.@Nullable Kind outcomeOf(String job) {
            return null;
        }

        @Override
        public Note.@Nullable Tally tallyOf(String array) {
            return null;
        }

        @Override
        public void keep(Note.Tally tally) {}
    };

    /** Of the latest {@link Event.Completed} with this id, or null if that is not known. */
    Result.@Nullable Kind outcomeOf(String job);

    /** The latest that it was given to keep, or null. */
    Note.@Nullable Tally tallyOf(String array);

    /** Takes an array that has no unfinished job left. */
    void keep(Note.Tally tally);
}
