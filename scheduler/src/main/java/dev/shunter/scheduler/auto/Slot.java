package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.scheduler.queues.Agenda;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A machine that takes jobs. {@link PoolStore.MachineEntry} explains the two times. */
final class Slot implements Dispatcher.Post {
    final Machine machine;
    final Host host;
    final ClassQueue queue;
    final Agenda.Item<Slot> review;
    long freeAt;
    long wakeAt;

    /** The owner of the job that it runs. */
    @Nullable
    String owner;

    Slot(Machine machine, Host host, ClassQueue queue, Dispatcher.Outlook outlook) {
        this.machine = machine;
        this.host = host;
        this.queue = queue;
        this.review = new Agenda.Item<>(this, machine.number());
        this.freeAt = outlook.freeAt();
        this.wakeAt = outlook.wakeAt();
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
    public List<Ticket> drain(long now) {
        return queue.dispatcher.drain(this, now);
    }

    @Override
    public Dispatcher.Outlook outlook() {
        return new Dispatcher.Outlook(freeAt, wakeAt, 0);
    }
}
