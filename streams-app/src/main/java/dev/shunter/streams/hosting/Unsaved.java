package dev.shunter.streams.hosting;

import dev.shunter.streams.workarounds.PreCommitHook;
import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.kafka.streams.processor.api.ProcessingContext;

/** What has changed in this transaction: pools, and how far the inputs have been read. Each is saved once, just before the commit. */
final class Unsaved {
    interface Part {
        void save();
    }

    private final Set<Part> parts = new LinkedHashSet<>();
    private final ProcessingContext context;
    private final PreCommitHook hook;

    Unsaved(ProcessingContext context, PreCommitHook hook) {
        this.context = context;
        this.hook = hook;
    }

    /** Call this after the change, since the saving may happen at once. */
    void add(Part part) {
        if (parts.add(part) && parts.size() == 1) {
            hook.request(context, () -> {
                parts.forEach(Part::save);
                parts.clear();
            });
        }
    }

    /** For a pool that has closed, whose name and entries the next input may give to another. */
    void saveNow(Part part) {
        part.save();
        parts.remove(part);
    }

    /** For a task that is closing: what it has not committed by now is to be thrown away. */
    void discard() {
        hook.withdraw(context.taskId());
    }
}
