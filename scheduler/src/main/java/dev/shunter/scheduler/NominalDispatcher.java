package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * The {@code paper} and {@code tight} policies. They run the algorithm on expected times alone, which gives the nominal
 * schedule of Theorem 4. A job really starts at its nominal start or when its predecessor really ends, whichever is
 * later, and nothing real feeds back.
 */
final class NominalDispatcher implements Dispatcher {
    private final ReleaseFactor c;
    private final boolean tight;
    private final Journal journal;

    NominalDispatcher(PoolSettings settings, Journal journal) {
        this.c = settings.c();
        this.tight = settings.policy() == Policy.TIGHT;
        this.journal = journal;
    }

    @Override
    public void priceJob(Quote quote, long now) {
        long earliest = c.earliestStart(now, quote.expectedTime);
        // A job that must wait for its earliest start may by then be blocked by one that has not arrived yet.
        boolean blockerKnown = tight && earliest == now;
        quote.delay = earliest - now;
        quote.worstCase = blockerKnown ? 0 : earliest;
    }

    @Override
    public long freeIn(Machine machine, long now) {
        return Math.max(0, machine.freeAt - now);
    }

    @Override
    public long nextWake(Machine machine) {
        return machine.running == null && !machine.due.isEmpty() ? machine.wakeAt : nominalStart(machine);
    }

    @Override
    public void freed(Machine machine, long now) {
        machine.wakeAt = now;
    }

    @Override
    public @Nullable Ticket wake(Machine machine, long now) {
        long start = nominalStart(machine);
        if (start <= now) {
            // Step 5: of the jobs whose earliest start has come, the one with the highest weight / time.
            Ticket next = machine.queue.bestAt(start);
            machine.queue.remove(next);
            machine.due.add(next);
            machine.freeAt = start + next.expectedTime;
            next.stage = PoolStore.Stage.DUE;
            next.time = start;
            journal.changed(next);
        }
        return machine.running == null ? machine.due.poll() : null;
    }

    /** The theorem knows no failed or cancelled job, and idling through one's estimate would serve nothing. */
    @Override
    public void abandoned(Machine machine, long now) {
        Ticket running = machine.running;
        if (machine.due.isEmpty()) {
            machine.freeAt = Math.min(
                    machine.freeAt, running == null ? now : Math.max(now, running.time + running.expectedTime));
        }
    }

    private static long nominalStart(Machine machine) {
        return Math.max(machine.freeAt, machine.queue.earliestStart());
    }
}
