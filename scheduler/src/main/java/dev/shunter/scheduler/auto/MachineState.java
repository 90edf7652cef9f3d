package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A machine that takes jobs. {@link PoolStore.MachineEntry} explains the two times. */
final class MachineState implements Dispatcher.Post {
    final Machine machine;
    final WorkerState worker;
    final ClassQueue queue;
    final Agenda.Item<MachineState> review;
    long freeAt;
    long wakeAt;

    /** Owned by {@link HandAhead}. */
    long outOfWorkAt;
    /** The owner of the job that it runs. */
    @Nullable
    String owner;

    /** All that job's, if this is the last of its machines. */
    Resources resources = Resources.NONE;

    /** Its part of that job's width. The last machine has all that is over one for each. */
    int width = 1;

    /** That job, once it is being stopped. */
    @Nullable
    Ticket stopping;

    /** That job's run, if this is the last of its machines and it can be stopped. */
    private @Nullable YieldingRun run;

    /** The class that the job is being stopped for, if this is the last of its machines. */
    private @Nullable String movingTo;

    private boolean last;

    MachineState(Machine machine, WorkerState worker, ClassQueue queue, Dispatcher.Outlook outlook) {
        this.machine = machine;
        this.worker = worker;
        this.queue = queue;
        this.review = new Agenda.Item<>(this, machine.number());
        this.freeAt = outlook.freeAt();
        this.wakeAt = outlook.wakeAt();
        Ticket running = machine.running();
        if (running != null) {
            hold(running, running.endsWith(machine));
        }
    }

    void hold(Ticket job, boolean last) {
        this.last = last;
        owner = job.owner();
        resources = last ? job.needs().resources() : Resources.NONE;
        width = last ? 1 + (int) Math.max(0, Math.round(job.width()) - job.slots()) : 1;
    }

    /** Must follow any change in whether its job can be stopped, or is being. A run can be once it has had its review for that. */
    void refile() {
        Ticket job = owner == null ? null : machine.running();
        boolean yielding = last
                && job != null
                && job.mayYield()
                && wakeAt > requireNonNull(job.current()).safeUntil();
        if (yielding && run == null) {
            run = new YieldingRun(requireNonNull(job), this);
            queue.yielding.add(run);
            queue.dispatcher.moves.add(run);
        } else if (!yielding && run != null) {
            queue.yielding.remove(run);
            queue.dispatcher.moves.remove(run);
            run = null;
        } else if (run != null) {
            queue.dispatcher.moves.update(run);
        }
        queue.ahead.refile(this);
        StopCause stop = job == null ? null : job.stop();
        if (stop != null && stopping == null) {
            stopping = job;
            movingTo = last && stop.reason() == StopCause.Reason.MOVE ? stop.subject() : null;
            countStop(requireNonNull(job), 1);
        } else if (stop == null && stopping != null) {
            countStop(stopping, -1);
            stopping = null;
        }
    }

    private void countStop(Ticket job, int sign) {
        worker.stopping += sign;
        if (last) {
            queue.promises.count(job.owner(), -sign * Math.round(QueuedJob.widthOf(job)));
        }
        if (movingTo != null) {
            queue.dispatcher.moves.countComing(movingTo, job, sign);
        }
    }

    /** Once it is idle, or has left. */
    void clear() {
        owner = null;
        refile();
        resources = Resources.NONE;
        width = 1;
    }

    /** When a reservation may count on it: at its job's time limit, if that has one. */
    long promisedAt(long now) {
        Ticket running = machine.running();
        if (running == null) {
            return now;
        }
        long limit = running.job().launch().timeLimit();
        return Math.max(now + 1, limit > 0 ? running.time() + limit : freeAt);
    }

    @Override
    public void freed(boolean cutShort, long now) {
        queue.dispatcher.freed(this, now);
    }

    @Override
    public void stopping(long now) {
        queue.dispatcher.stopping(this, now);
    }

    @Override
    public void begin(Ticket ticket, long now) {
        queue.dispatcher.begin(this, ticket, now);
    }

    @Override
    public void gaveBack() {
        queue.ahead.refile(this);
    }

    @Override
    public List<Ticket> drain(long now) {
        return queue.dispatcher.drain(this, now);
    }

    @Override
    public Dispatcher.Outlook outlook() {
        return new Dispatcher.Outlook(freeAt, wakeAt, 0);
    }
}
