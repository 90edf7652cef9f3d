package dev.shunter.streams;

import dev.shunter.client.ClassLists;
import java.util.function.LongSupplier;

/**
 * What the pools of one partition share.
 *
 * @param wallClock in Unix milliseconds
 */
record Surroundings(
        Outbox outbox, FinishedJobs finished, ClassLists classLists, WorkBudget budget, LongSupplier wallClock) {
    long now() {
        return wallClock.getAsLong();
    }
}
