package dev.shunter.scheduler.learning;

import dev.shunter.scheduler.Note;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes word of the notes that must be saved. */
@FunctionalInterface
public interface NoteSink {
    /** The note is made only when the pool is saved. With null in its place, the stored one is removed. */
    void changed(String name, @Nullable Supplier<Note> note);
}
