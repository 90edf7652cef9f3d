package dev.shunter.client.requests;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.pools.PoolOptions;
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
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.ResumeWorkers;
import dev.shunter.schemas.ShareChange;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecordBase;

/** Opens, shares and closes pools, drains slots, and puts back workers. Each throws if the router refuses. */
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
        ShareChange change =
                new ShareChange(pool, sharing.fairShare(), sharing.owner(), sharing.share(), sharing.cap());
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

    public Event close() {
        return Events.of(ask(new ClosePool(pool)));
    }

    public List<Event> drain(List<String> names, Listener listener) {
        MachineNames present = new MachineNames(conversations.cluster(), pool);
        List<String> machines = names.stream()
                .flatMap(name -> present.of(name).stream())
                .distinct()
                .toList();
        return changeMachines(new Drain(pool, null, machines), machines, "draining", listener);
    }

    public List<Event> resume(List<String> names, Listener listener) {
        MachineNames present = new MachineNames(conversations.cluster(), pool);
        List<String> machines =
                names.stream().map(name -> present.of(name).get(0)).distinct().toList();
        return changeMachines(new ResumeWorkers(pool, machines), machines, "resumed", listener);
    }

    private Received ask(SpecificRecordBase request) {
        List<Received> answers = new ArrayList<>();
        send(request, answers::add);
        return answers.get(0);
    }

    /** The request is done once each of these machines has had this change. */
    private List<Event> changeMachines(
            SpecificRecordBase request, List<String> machines, String expected, Listener listener) {
        if (machines.isEmpty()) {
            throw new IllegalArgumentException("no slot is named");
        }
        Set<String> left = new HashSet<>(machines);
        List<Event> events = new ArrayList<>();
        send(request, answer -> {
            if (answer.record() instanceof MachineChange change
                    && change.getChange().equals(expected)
                    && left.remove(change.getMachine())) {
                Event event = Events.of(answer);
                events.add(event);
                listener.event(event);
            }
            return left.isEmpty();
        });
        return List.copyOf(events);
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
