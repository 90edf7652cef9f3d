package dev.shunter.streams.hosting;

import dev.shunter.streams.workarounds.PreCommitHook;
import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.kafka.streams.processor.api.ProcessingContext;

/** The pools that have changed in this transaction. Each is saved once, just before the commit. */
final class UnsavedPools {
    private final Set<RunningPool> pools = new LinkedHashSet<>();
    private final ProcessingContext context;
    private final PreCommitHook hook;

    UnsavedPools(ProcessingContext context, PreCommitHook hook) {
        this.context = context;
        this.hook = hook;
    }

    /** Call this after the change, since the saving may happen at once. */
    void add(RunningPool pool) {
        if (pools.add(pool) && pools.size() == 1) {
            hook.request(context, () -> {
                pools.forEach(RunningPool::save);
                pools.clear();
            });
        }
    }

    /** For a pool that has closed, whose name and entries the next input may give to another. */
    void saveNow(RunningPool pool) {
        pool.save();
        pools.remove(pool);
    }

    /** For a task that is closing: what it has not committed by now is to be thrown away. */
    void discard() {
        hook.withdraw(context.taskId());
    }
}
