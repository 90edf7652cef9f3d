package dev.shunter.client.requests;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.Signal;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.events.Events;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.kafka.ClusterException;
import dev.shunter.launch.Signals;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobUpdate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cancels and changes unfinished jobs. */
public final class JobRequests {
    private final Conversations conversations;
    private final Caller caller;
    private final String pool;

    public JobRequests(Conversations conversations, Caller caller, String pool) {
        this.conversations = conversations;
        this.caller = caller;
        this.pool = pool;
    }

    public ChangeResult cancel(Selection jobs, Listener listener) {
        if (jobs instanceof Selection.Ids named) {
            return send(each(named.ids(), JobRecords.CANCEL, null, null), listener);
        }
        String owner = jobs instanceof Selection.Owner one ? Limits.checkName("the owner", one.name()) : null;
        if (!caller.mayActFor(owner)) {
            throw new ClusterException(
                    Code.DENIED,
                    caller.user() + " may cancel only their own jobs; for all of those, name the owner "
                            + caller.user());
        }
        return send(
                Stream.of(new JobChange(pool, JobRecords.CANCEL, null, owner, null, caller.requester(), null, null)),
                listener);
    }

    public ChangeResult requeue(List<String> ids, Listener listener) {
        return send(each(ids, JobRecords.REQUEUE, null, null), listener);
    }

    public ChangeResult signal(List<String> ids, Signal signal, Listener listener) {
        String text = Signals.write(signal);
        List<JobChange> changes = each(ids, JobRecords.SIGNAL, null, null).toList();
        changes.forEach(change -> change.setSignal(text));
        return send(changes.stream(), listener);
    }

    public ChangeResult reweight(List<String> ids, double weight, Listener listener) {
        return send(each(ids, JobRecords.REWEIGHT, JobSpecs.millionths(weight), null), listener);
    }

    public ChangeResult update(List<String> ids, Changes changes, Listener listener) {
        JobUpdate update = JobSpecs.toRecord(changes);
        if (update == null) {
            throw new IllegalArgumentException("the update changes nothing");
        }
        return send(each(ids, JobRecords.UPDATE, null, update), listener);
    }

    private Stream<JobChange> each(List<String> ids, String change, @Nullable Long weight, @Nullable JobUpdate update) {
        return ids.stream()
                .distinct()
                .map(id -> new JobChange(
                        pool, change, Limits.checkId(id), null, weight, caller.requester(), update, null));
    }

    private ChangeResult send(Stream<JobChange> changes, Listener listener) {
        List<Event> events = new ArrayList<>();
        List<ChangeResult.Refusal> refusals = Requests.send(conversations, caller, pool, changes.toList(), answer -> {
            Event event = Events.of(caller.view(answer));
            listener.event(event);
            return events.add(event);
        });
        return new ChangeResult(List.copyOf(events), refusals);
    }
}
