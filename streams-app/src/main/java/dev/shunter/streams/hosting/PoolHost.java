package dev.shunter.streams.hosting;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.PoolOpening;
import dev.shunter.schemas.Requester;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WorkerJoin;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Translator;
import dev.shunter.streams.store.PoolEntries;
import dev.shunter.streams.store.StoreReader;
import java.util.List;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * Takes the inputs for one pool's name: opens the pool, keeps it up to time, has it saved, and lets it go when it closes.
 *
 * <p>One input can make a million events due, as when it closes a full replay pool, and those do not fit in one
 * transaction. So a pool advances in slices, and meanwhile its inputs wait in the store, in order.
 *
 * <p>A change to jobs that have been handed ahead waits there too, with the arrivals behind it, until the workers' reports show which have begun.
 */
final class PoolHost {
    private final PartitionContext shared;
    private final Unsaved unsaved;
    private final Runnable beforeOpening;
    private final PoolEntries entries;
    private final Inbox inbox;
    private final Inbox deferred;
    private final EventMarks marks = new EventMarks();

    private @Nullable RunningPool running;
    private boolean behind;
    private boolean hadPool;

    PoolHost(PoolEntries entries, PartitionContext shared, Unsaved unsaved, Runnable beforeOpening) {
        this.shared = shared;
        this.unsaved = unsaved;
        this.beforeOpening = beforeOpening;
        this.entries = entries;
        this.inbox = new Inbox(entries.inputs());
        this.deferred = new Inbox(entries.deferredInputs());
    }

    String name() {
        return entries.pool();
    }

    void restore(StoreReader.Contents contents) {
        if (contents.header().phase() != Event.Phase.CLOSED) {
            running = RunningPool.restore(entries, shared, marks, contents);
        }
        inbox.restore(contents.inputs());
        deferred.restore(contents.deferred());
        hadPool = true;
        behind = true;
    }

    void accept(Input input) {
        if (running != null) {
            running.hear(input.message());
        }
        // A heartbeat has done its work by now, unless its worker must be told that it is a stranger.
        if (input.message() instanceof Heartbeat beat
                && (!inbox.isEmpty() || (running != null && running.hasWorker(beat.getWorker())))) {
            return;
        }
        if (inbox.isLong()) {
            shared.budget().addForLateInput();
            workOffInbox();
        }
        if (!inbox.hasRoomFor(input) || !deferred.hasRoomFor(input)) {
            reject(
                    input,
                    new Refusal(
                            Reason.LIMIT,
                            "the pool is working off a long backlog, and too many inputs wait for it; send this one again later"));
        } else if (!inbox.isEmpty() || !apply(input)) {
            inbox.add(input);
        }
        settle();
    }

    void wake() {
        workOffInbox();
        settle();
        if (running != null) {
            running.sendWhatIsDue();
        }
    }

    private void workOffInbox() {
        while (!inbox.isEmpty() && shared.budget().takeStep()) {
            Input first = inbox.peek();
            if (!apply(first)) {
                return;
            }
            inbox.remove(first);
        }
    }

    /** When {@link #wake} is next needed, in Unix milliseconds. */
    long nextWake() {
        if (behind) {
            return shared.now();
        }
        return running == null ? Alarm.NEVER : running.nextWake();
    }

    /** Whether a pool has been open here, and so has left an entry. */
    boolean hadPool() {
        return hadPool;
    }

    boolean isVacant() {
        return running == null && inbox.isEmpty() && deferred.isEmpty();
    }

    /** Returns false, and leaves the input untouched, if the pool could not catch up with it in this slice. */
    private boolean apply(Input input) {
        if (!catchUp()) {
            return false;
        }
        if (input.envelope().topic() == Topic.ARRIVALS && (!deferred.isEmpty() || recallFor(input))) {
            deferred.add(input);
            return true;
        }
        return carryOut(input);
    }

    private boolean recallFor(Input input) {
        return running != null && running.recallFor(input);
    }

    /** Returns false if the slice ran out first. */
    private boolean workOffDeferred() {
        while (!deferred.isEmpty() && (running == null || !running.isRecalling())) {
            if (!shared.budget().takeStep() || !catchUp()) {
                return false;
            }
            Input first = deferred.peek();
            if (!recallFor(first)) {
                if (!carryOut(first)) {
                    return false;
                }
                deferred.remove(first);
            }
        }
        return true;
    }

    private boolean carryOut(Input input) {
        marks.carryOut(input);
        try {
            if (input.message() instanceof Heartbeat) {
                throw new Refusal(Reason.UNKNOWN_WORKER, "this worker holds no slot in the pool");
            }
            if (running == null && !openFor(input)) {
                return true;
            }
            return requireNonNull(running).apply(input);
        } catch (Refusal refusal) {
            reject(input, refusal);
            return true;
        } finally {
            marks.carryOut(null);
        }
    }

    private void reject(Input input, Refusal refusal) {
        if (input.message() instanceof JobSubmission job) {
            shared.environments().passOver(job);
        }
        if (running == null) {
            UsedIds.withoutPool(entries, shared).reject(input, refusal, null);
        } else {
            running.reject(input, refusal);
        }
    }

    /** Deals with an input for which no pool is open. Returns whether it opened one that must now take the input. */
    private boolean openFor(Input input) {
        SpecificRecordBase message = input.message();
        if (message instanceof PoolOpening request) {
            Long stopCost = Translator.stopCost(request);
            open(Translator.settings(request), Translator.machines(request));
            if (stopCost != null) {
                requireNonNull(running).setStopCost(stopCost);
            }
            return false;
        }
        // Each is translated first, so that one that is invalid opens nothing.
        if (message instanceof WorkerJoin join && !join.getAgain()) {
            Translator.offer(join);
        } else if (message instanceof JobSubmission job && job.getRelease() == null && mayOpen(job.getRequester())) {
            UsedIds.withoutPool(entries, shared)
                    .check(Translator.liveJob(job, input.envelope(), 0, shared.interner()), Translator.rerun(job));
        } else if (input.envelope().topic() == Topic.REPORTS && !(message instanceof WorkerJoin)) {
            // A late word from a worker of a pool that has closed.
            return false;
        } else {
            throw new Refusal(Reason.UNKNOWN_POOL, "no pool of this name is open");
        }
        open(PoolSettings.live(Policy.AUTO), List.of());
        return true;
    }

    /** An ordinary user who names a pool that is not open has most likely mistyped it. */
    private static boolean mayOpen(@Nullable Requester requester) {
        return requester == null || requester.getAdministrator();
    }

    private void open(PoolSettings settings, List<MachineGroup> machines) {
        beforeOpening.run();
        hadPool = true;
        running = RunningPool.open(entries, shared, marks, settings, machines);
        running.publishStatus();
    }

    private boolean catchUp() {
        RunningPool current = running;
        if (current == null) {
            return true;
        }
        boolean done = current.catchUp();
        if (current.isClosed()) {
            unsaved.saveNow(current);
            current.publishStatus();
            running = null;
        }
        return done;
    }

    private void settle() {
        behind = !workOffDeferred() || !inbox.isEmpty() || !catchUp();
        if (running != null) {
            running.listChanges();
            unsaved.add(running);
        }
    }
}
