package dev.shunter.streams.hosting;

import dev.shunter.client.ClassLists;
import dev.shunter.client.launch.Proofs;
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
        FinishedJobs finished,
        KeptEnvironments environments,
        @Nullable Proofs proofs,
        ClassLists classLists,
        WorkBudget budget,
        LongSupplier wallClock) {
    long now() {
        return wallClock.getAsLong();
    }
}
