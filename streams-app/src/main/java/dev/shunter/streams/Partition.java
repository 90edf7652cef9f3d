package dev.shunter.streams;

import dev.shunter.client.ClassLists;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.Text;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;

/** The pools of one partition, and what they share: the store, the outputs, a timer and a budget of work. */
final class Partition {
    /** The most scheduler steps between two chances to commit. More would risk the transaction's timeout. */
    private static final int SLICE = 10_000;
    /** More than a job needs, so that a steady stream never runs out. */
    private static final int STEPS_PER_INPUT = 8;

    private static final int MAX_POOLS = 10_000;

    final ProcessorContext<byte[], byte[]> context;
    final FinishedJobs finished;
    final Outbox outbox;
    final ClassLists classLists = new ClassLists();

    private final KeyValueStore<Bytes, byte[]> store;
    private final Map<String, PoolHost> hosts = new HashMap<>();
    private final WakeQueue<PoolHost> sleepers = new WakeQueue<>();
    private final Set<RunningPool> unsaved = new LinkedHashSet<>();
    private final BeforeCommit beforeCommit;
    private final Alarm alarm;
    private int steps = SLICE;

    Partition(
            ProcessorContext<byte[], byte[]> context,
            String prefix,
            RouterSettings settings,
            BeforeCommit beforeCommit) {
        this.context = context;
        this.beforeCommit = beforeCommit;
        this.outbox = new Outbox(context, prefix, settings.wire());
        this.store = context.getStateStore(RouterTopology.POOLS);
        this.finished = new FinishedJobs(context.getStateStore(RouterTopology.FINISHED), settings.duplicateWindow());
        this.alarm = new Alarm(context, this::wake);
    }

    void restore(int partitions) {
        StoreReader.read(store, classLists, contents -> {
            if (Cluster.partitionOf(contents.name(), partitions)
                    != context.taskId().partition()) {
                throw new ClusterException("pool '" + Text.printable(contents.name()) + "' is stored on partition "
                        + context.taskId().partition()
                        + ", where it does not belong: the topics' partition count has changed");
            }
            PoolHost host = newHost(contents.name());
            host.restore(contents);
            hosts.put(contents.name(), host);
            file(host);
        });
    }

    void accept(Input input) {
        steps = Math.min(SLICE, steps + STEPS_PER_INPUT);
        PoolHost host = hosts.computeIfAbsent(input.pool(), this::newHost);
        host.accept(input);
        file(host);
    }

    private void wake() {
        steps = SLICE;
        for (PoolHost host : sleepers.dueAt(now())) {
            boolean hadSteps = steps > 0;
            // What it was filed for may since have been put off.
            if (host.nextWake() <= now()) {
                host.wake();
            }
            // One that found the budget spent keeps its place, so that another's long drain does not starve it.
            if (hadSteps || host.nextWake() > now()) {
                sleepers.remove(host);
            }
            file(host);
        }
        alarm.setBy(sleepers.first());
    }

    private void file(PoolHost host) {
        if (host.isVacant()) {
            hosts.remove(host.name);
            sleepers.remove(host);
        } else {
            long time = host.nextWake();
            sleepers.wakeBy(host, time);
            alarm.setBy(time);
        }
    }

    /** Call this after the change, since the saving may happen at once. */
    void saveBeforeCommit(RunningPool pool) {
        if (unsaved.add(pool) && unsaved.size() == 1) {
            beforeCommit.request(context, () -> {
                unsaved.forEach(RunningPool::save);
                unsaved.clear();
            });
        }
    }

    /** For a pool that has closed, whose name and entries the next input may give to another. */
    void saveNow(RunningPool pool) {
        pool.save();
        unsaved.remove(pool);
    }

    /** Charges work other than a pool's steps to the budget. Returns false if that is used up. */
    boolean takeStep() {
        if (steps == 0) {
            return false;
        }
        steps--;
        return true;
    }

    /** Steps a pool up to this time. Returns false if the budget ran out first. */
    boolean advance(Pool pool, long time) {
        while (steps > 0) {
            if (!pool.step(time)) {
                return true;
            }
            steps--;
        }
        return false;
    }

    /** Any job opens a pool, so a sender that makes up names must be stopped somewhere. */
    void checkRoomForPool() {
        if (hosts.size() > MAX_POOLS) {
            throw new Refusal(Refusal.Reason.LIMIT, "this partition has its limit of " + MAX_POOLS + " open pools");
        }
    }

    /** What has not been committed by now is to be thrown away. */
    void close() {
        alarm.cancel();
        beforeCommit.withdraw(context.taskId());
    }

    /** The wall clock, in Unix milliseconds. */
    long now() {
        return context.currentSystemTimeMs();
    }

    private PoolHost newHost(String name) {
        return new PoolHost(name, this, new PoolEntries(name, store));
    }
}
