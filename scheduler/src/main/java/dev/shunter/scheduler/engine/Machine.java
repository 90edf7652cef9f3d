package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.scheduler.packing.Stock;
import dev.shunter.scheduler.queues.Agenda;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A machine, and the job that it runs. {@link PoolStore.MachineEntry} explains the fields. */
public final class Machine {
    private final int number;
    private final String name;
    private final String machineClass;
    private final String worker;
    private final String workerName;
    private final boolean hasUsualName;
    private final long joinedAt;
    private final Set<Ability> abilities;
    private final @Nullable String onlyFor;
    private final boolean takesJobsAhead;
    final Inventory inventory;

    @Nullable
    Ticket running;

    /** The jobs that are to follow that one. Owned by {@link HandedJobs}. */
    final Deque<Ticket> handed = new ArrayDeque<>(0);

    long handedTime;
    /** Null unless it takes jobs. */
    Dispatcher.@Nullable Post post;

    boolean draining;

    /** Whether it gets jobs: it is neither draining nor set aside. */
    boolean taking;

    long busyTime;

    /** When its job ends, in a replay. */
    final Agenda.Item<Machine> completion;

    // Owned by Journal.
    boolean dirty;
    boolean gone;

    /** @param sibling another machine of its worker, if there is one */
    Machine(PoolStore.MachineEntry entry, @Nullable Machine sibling) {
        this.inventory = sibling != null ? sibling.inventory : new Inventory(entry.resources());
        this.workerName = sibling != null
                ? sibling.workerName
                : requireNonNullElse(entry.workerName(), WorkerNames.ofSlot(entry.name()));
        this.hasUsualName = workerName.equals(WorkerNames.ofSlot(entry.name()));
        this.number = entry.number();
        this.name = entry.name();
        this.machineClass = entry.machineClass();
        this.worker = entry.worker();
        this.joinedAt = entry.joinedAt();
        this.abilities = entry.abilities();
        this.onlyFor = entry.onlyFor();
        this.takesJobsAhead = abilities.contains(Ability.AHEAD);
        this.draining = entry.draining();
        this.busyTime = entry.busyTime();
        this.completion = new Agenda.Item<>(this, number);
    }

    public int number() {
        return number;
    }

    public String name() {
        return name;
    }

    public String machineClass() {
        return machineClass;
    }

    String worker() {
        return worker;
    }

    /** See {@link WorkerNames}. */
    String workerName() {
        return workerName;
    }

    Set<Ability> abilities() {
        return abilities;
    }

    @Nullable
    String onlyFor() {
        return onlyFor;
    }

    /** Its worker's. */
    public Resources resources() {
        return inventory.free.total();
    }

    /** What its worker's jobs leave of those. Only the engine changes it. */
    public Stock free() {
        return inventory.free;
    }

    /** Whether its worker has all that is needed but for the slots. */
    public boolean suits(JobNeeds needs) {
        return needs.allows(abilities, onlyFor)
                && resources().covers(needs.resources())
                && needs.workers().allows(workerName);
    }

    /** Machines of one class and worker can serve one job together. In a replay, a machine with no worker is its own. */
    public String workerId() {
        return worker.isEmpty() ? name : worker;
    }

    public @Nullable Ticket running() {
        return running;
    }

    public int handedJobs() {
        return handed.size();
    }

    /** What those are expected to take in all. */
    public long handedTime() {
        return handedTime;
    }

    public boolean takesJobsAhead() {
        return takesJobsAhead;
    }

    Dispatcher.Outlook outlook() {
        return post == null ? Dispatcher.Outlook.NONE : post.outlook();
    }

    PoolStore.MachineEntry entry() {
        Dispatcher.Outlook outlook = outlook();
        return new PoolStore.MachineEntry(
                number,
                name,
                machineClass,
                worker,
                draining,
                joinedAt,
                outlook.freeAt(),
                outlook.wakeAt(),
                busyTime,
                abilities,
                resources(),
                onlyFor,
                hasUsualName ? null : workerName);
    }

    PoolView.MachineView view(int waiting, long now) {
        String job = running == null ? null : running.job().id();
        long busy = busyTime + (running == null ? 0 : now - running.time());
        return new PoolView.MachineView(
                name,
                machineClass,
                worker,
                draining,
                job,
                running == null ? 0 : running.time(),
                waiting,
                joinedAt,
                busy);
    }
}
