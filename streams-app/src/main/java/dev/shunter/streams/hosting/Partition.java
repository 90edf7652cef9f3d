package dev.shunter.streams.hosting;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.launch.Proofs;
import dev.shunter.records.Interner;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Outbox;
import dev.shunter.streams.store.Bookmarks;
import dev.shunter.streams.store.EnvironmentEntries;
import dev.shunter.streams.store.FinishedJobs;
import dev.shunter.streams.store.PoolEntries;
import dev.shunter.streams.store.RouterStores;
import dev.shunter.streams.store.StoreReader;
import dev.shunter.streams.workarounds.PreCommitHook;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The pools of one partition: it takes each input to its pool, and wakes those that have work of their own. */
public final class Partition {
    private static final int MAX_POOLS = 10_000;

    private final int number;
    private final int partitions;
    private final KeyValueStore<Bytes, byte[]> store;
    private final PartitionContext shared;
    private final Unsaved unsaved;
    private final Map<String, PoolHost> hosts = new HashMap<>();
    private final WakeQueue<PoolHost> sleepers = new WakeQueue<>();
    private final ClosedPools closed = new ClosedPools(this::forget);
    private final Alarm alarm;
    private final CommitPace commits;
    private final InputPositions positions;

    public Partition(
            ProcessingContext context,
            int partitions,
            Outbox outbox,
            Duration duplicateWindow,
            Duration keepVariables,
            boolean notifies,
            @Nullable Proofs proofs,
            PreCommitHook preCommit,
            InputTopics topics) {
        this.partitions = partitions;
        this.number = context.taskId().partition();
        this.store = context.getStateStore(RouterStores.POOLS);
        this.shared = new PartitionContext(
                outbox,
                topics.idOf(Topic.JOBS).toString(),
                new FinishedJobs(context.getStateStore(RouterStores.FINISHED), duplicateWindow),
                new KeptEnvironments(
                        new EnvironmentEntries(store), outbox, keepVariables, context::currentSystemTimeMs),
                proofs,
                notifies,
                new Interner(),
                new WorkBudget(),
                context::currentSystemTimeMs);
        this.unsaved = new Unsaved(context, preCommit);
        this.alarm = new Alarm(context, this::wake);
        this.commits = new CommitPace(context);
        this.positions = new InputPositions(number, topics, new Bookmarks(store, number, partitions), shared);
    }

    public CommitPace commits() {
        return commits;
    }

    public void restore() {
        Map<String, Long> closedPools = new HashMap<>();
        StoreReader.read(store, shared.interner(), contents -> {
            if (contents.header().phase() == Event.Phase.CLOSED
                    && contents.inputs().count() + contents.deferred().count() == 0) {
                closedPools.put(contents.name(), contents.pool().openedAt());
                return;
            }
            if (Cluster.partitionOf(contents.name(), partitions) != number) {
                throw new ClusterException("pool '" + Text.printable(contents.name()) + "' is stored on partition "
                        + number + ", where it does not belong: the topics' partition count has changed");
            }
            PoolHost host = hosts.computeIfAbsent(contents.name(), this::newHost);
            host.restore(contents);
            file(host);
        });
        closed.restore(closedPools);
        alarm.setBy(shared.environments().nextDue());
        positions.restore(!hosts.isEmpty() || !closedPools.isEmpty());
        if (positions.hasChanged()) {
            alarm.setBy(shared.now());
        }
    }

    /** Takes the place of each record that the task reads. Returns false if it has been read before. */
    public boolean advanceTo(Topic topic, long offset, int epoch) {
        boolean unread = positions.advanceTo(topic, offset, epoch);
        positions.sendReports();
        return unread;
    }

    /** Has the place saved with this transaction. Call it once the record has had its effect. */
    public void savePosition() {
        unsaved.add(positions);
    }

    public void accept(Input input) {
        shared.budget().addForInput();
        PoolHost host = hosts.computeIfAbsent(input.pool(), this::newHost);
        host.accept(input);
        file(host);
        alarm.setBy(shared.environments().nextDue());
    }

    /** Takes the key of a record in the environments topic: a pool's name, a zero byte and an id. */
    public void sawEnvironment(String key) {
        int end = key.indexOf('\0');
        if (end > 0
                && key.length() <= Limits.NAME_BYTES + Limits.ID_BYTES
                && Cluster.partitionOf(key.substring(0, end), partitions) == number) {
            shared.environments().expect(key);
            alarm.setBy(shared.environments().nextDue());
        }
    }

    private void wake() {
        shared.budget().refill();
        positions.sendReports();
        if (positions.hasChanged()) {
            savePosition();
        }
        for (PoolHost host : sleepers.dueAt(shared.now())) {
            boolean hadSteps = !shared.budget().isSpent();
            // What it was filed for may since have been put off.
            if (host.nextWake() <= shared.now()) {
                host.wake();
            }
            // One that found the budget spent keeps its place, so that another's long drain does not starve it.
            if (hadSteps || host.nextWake() > shared.now()) {
                sleepers.remove(host);
            }
            file(host);
        }
        shared.environments().removeDue();
        alarm.setBy(Math.min(sleepers.first(), shared.environments().nextDue()));
        commits.afterWork(false);
    }

    private void file(PoolHost host) {
        if (host.isVacant()) {
            hosts.remove(host.name());
            if (host.hadPool()) {
                closed.closed(host.name());
            }
            sleepers.remove(host);
        } else {
            long time = host.nextWake();
            sleepers.wakeBy(host, time);
            alarm.setBy(time);
        }
    }

    /** An administrator's job opens a pool, so a sender that makes up names must be stopped somewhere. */
    private void beforeOpening(String name) {
        if (hosts.size() > MAX_POOLS) {
            throw new Refusal(Refusal.Reason.LIMIT, "this partition has its limit of " + MAX_POOLS + " open pools");
        }
        closed.opened(name);
    }

    private void forget(String name) {
        new PoolEntries(name, store).forget();
        shared.outbox().forgetStatus(name);
    }

    /** What has not been committed by now is to be thrown away. */
    public void close() {
        commits.close();
        alarm.cancel();
        unsaved.discard();
    }

    private PoolHost newHost(String name) {
        return new PoolHost(new PoolEntries(name, store), shared, unsaved, () -> beforeOpening(name));
    }
}
