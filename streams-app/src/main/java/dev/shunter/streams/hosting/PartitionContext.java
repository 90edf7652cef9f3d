package dev.shunter.streams.hosting;

import dev.shunter.launch.Proofs;
import dev.shunter.records.Interner;
import dev.shunter.streams.records.Outbox;
import dev.shunter.streams.store.FinishedJobs;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the pools of one partition share.
 *
 * @param wallClock in Unix milliseconds
 */
record PartitionContext(
        Outbox outbox,
        String jobsTopicId,
        FinishedJobs finished,
        KeptEnvironments environments,
        @Nullable Proofs proofs,
        boolean notifies,
        Interner interner,
        WorkBudget budget,
        LongSupplier wallClock) {
    long now() {
        return wallClock.getAsLong();
    }
}
