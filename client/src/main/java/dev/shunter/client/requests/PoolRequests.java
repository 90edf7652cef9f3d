package dev.shunter.client.requests;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.api.pools.PoolRules;
import dev.shunter.api.pools.Sharing;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.events.Events;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Received;
import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.PauseWorkers;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.RemoveWorkers;
import dev.shunter.schemas.ResumeWorkers;
import dev.shunter.schemas.RulesChange;
import dev.shunter.schemas.ShareChange;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** An administrator's requests for a pool and its workers. Each throws if the router refuses. */
public final class PoolRequests {
    private final Conversations conversations;
    private final Caller caller;
    private final String pool;

    public PoolRequests(Conversations conversations, Caller caller, String pool) {
        this.conversations = conversations;
        this.caller = caller;
        this.pool = pool;
    }

    public Event open(PoolOptions options) {
        String policy = options.policy();
        String c = options.c();
        Duration lease = options.lease();
        PoolSettings settings = new PoolSettings(
                true,
                policy == null ? Policy.AUTO : Policy.labelled(policy),
                c == null ? ReleaseFactor.TWO_THIRDS : ReleaseFactor.parse(c),
                lease == null ? PoolSettings.DEFAULT_LEASE : JobSpecs.micros(lease),
                requireNonNullElse(options.maxJobs(), PoolSettings.DEFAULT_MAX_JOBS),
                requireNonNullElse(options.oldestShare(), PoolSettings.DEFAULT_OLDEST_SHARE));

        Boolean fair = options.fairShare();
        if (Boolean.TRUE.equals(fair) && settings.policy() != Policy.AUTO) {
            throw new IllegalArgumentException("only a pool under the policy auto can be shared fairly");
        }
        Duration stopCost = options.stopCost();
        Event opened = Events.of(ask(PoolRecords.open(
                pool, settings, List.of(), stopCost == null ? null : Limits.checkStopCost(JobSpecs.micros(stopCost)))));
        if (Boolean.FALSE.equals(fair)) {
            conversations.awaitCommits(pool);
            // Other policies have no fair shares to turn off.
            if (PoolStatuses.of(conversations.cluster(), pool).isSharedFairly()) {
                share(Sharing.builder().fairShare(false).build());
            }
        }
        return opened;
    }

    /** Returns the first status that shows the change. */
    public PoolReport share(Sharing sharing) {
        ShareChange change = new ShareChange(
                pool, sharing.fairShare(), sharing.owner(), sharing.share(), sharing.cap(), sharing.capGpus());
        Cluster cluster = conversations.cluster();
        conversations.awaitCommits(Limits.checkName("the pool's name", pool));
        PoolReport before = PoolStatuses.of(cluster, pool);
        if (!before.isLiveAndOpen()
                || !before.status().getSettings().getPolicy().equals(Policy.AUTO.label())) {
            throw new ClusterException(
                    Code.REFUSED, "only an open live pool under the policy auto can be shared fairly");
        }
        // What the router would refuse as invalid is refused here in the same words.
        PoolRecords.apply(change, new Note.Shares(before.isSharedFairly(), Map.of()));
        return new PoolReport(ask(change));
    }

    public PoolReport setRules(PoolRules rules) {
        RulesChange change = new RulesChange(
                pool,
                microsOrNull(rules.defaultTimeLimit()),
                microsOrNull(rules.maxTimeLimit()),
                rules.defaultMemoryPerSlot(),
                rules.partitions());
        if (rules.equals(PoolRules.builder().build())) {
            throw new IllegalArgumentException("there is nothing to change");
        }
        List<String> partitions = PoolRecords.apply(change, Note.Rules.NONE).partitions();
        if (!partitions.isEmpty()) {
            requireFree(partitions);
        }
        return new PoolReport(ask(change));
    }

    private static @Nullable Long microsOrNull(@Nullable Duration time) {
        return time == null ? null : JobSpecs.micros(time);
    }

    private void requireFree(List<String> partitions) {
        conversations.awaitCommits(null);
        PoolStatuses.newest(conversations.cluster(), null).forEach((name, other) -> {
            for (String partition : partitions) {
                if (!name.equals(pool)
                        && other.isLiveAndOpen()
                        && (partition.equals(name)
                                || other.facts().getPartitions().contains(partition))) {
                    throw new ClusterException(
                            Code.REFUSED, "the name '" + partition + "' stands for pool " + name + " already");
                }
            }
        });
    }

    public PoolReport pause(List<String> workers, String reason, @Nullable Instant at) {
        return new PoolReport(ask(new PauseWorkers(pool, some(workers), reason, at, caller.user())));
    }

    public PoolReport remove(List<String> workers) {
        return new PoolReport(ask(new RemoveWorkers(pool, some(workers))));
    }

    private static List<String> some(List<String> names) {
        if (names.isEmpty()) {
            throw new IllegalArgumentException("no worker or slot is named");
        }
        return names;
    }

    public Event close() {
        return Events.of(ask(new ClosePool(pool)));
    }

    public List<Event> drain(List<String> names, Listener listener) {
        MachineNames present = new MachineNames(conversations.cluster(), pool);
        List<String> machines = some(names).stream()
                .flatMap(name -> present.of(name).stream())
                .distinct()
                .toList();
        Set<String> left = new HashSet<>(machines);
        List<Event> events = new ArrayList<>();
        send(new Drain(pool, null, machines), answer -> {
            if (answer.record() instanceof MachineChange change
                    && change.getChange().equals("draining")
                    && left.remove(change.getMachine())) {
                events.add(tell(answer, listener));
            }
            return left.isEmpty();
        });
        return List.copyOf(events);
    }

    /** Returns one event for each worker that is present. The status that answers the request says which those are. */
    public List<Event> resume(List<String> names, Listener listener) {
        Map<String, Event> events = new LinkedHashMap<>();
        AtomicReference<@Nullable List<String>> present = new AtomicReference<>();
        send(new ResumeWorkers(pool, some(names)), answer -> {
            if (answer.record() instanceof MachineChange change) {
                events.computeIfAbsent(WorkerNames.ofSlot(change.getMachine()), unused -> tell(answer, listener));
            } else if (answer.record() instanceof PoolStatus status) {
                present.set(status.getMachines().stream()
                        .map(MachineStatus::getMachine)
                        .filter(slot -> names.contains(WorkerNames.ofSlot(slot)) || names.contains(slot))
                        .map(WorkerNames::ofSlot)
                        .toList());
            }
            List<String> awaited = present.get();
            return awaited != null && events.keySet().containsAll(awaited);
        });
        return List.copyOf(events.values());
    }

    private static Event tell(Received answer, Listener listener) {
        Event event = Events.of(answer);
        listener.event(event);
        return event;
    }

    private Received ask(SpecificRecordBase request) {
        List<Received> answers = new ArrayList<>();
        send(request, answers::add);
        return answers.get(0);
    }

    private void send(SpecificRecordBase request, Predicate<Received> out) {
        List<ChangeResult.Refusal> refusals = Requests.send(conversations, caller, pool, List.of(request), out);
        if (!refusals.isEmpty()) {
            throw new ClusterException(
                    refusals.get(0).code(),
                    "pool " + pool + ": " + refusals.get(0).message());
        }
    }
}
