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
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Received;
import dev.shunter.launch.Signals;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobUpdate;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Stop;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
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
            return send(each(named.ids(), JobRecords.CANCEL, null, null), JobRequests::isCancelled, listener);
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
                JobRequests::isCancelled,
                listener);
    }

    private static boolean isCancelled(JobChange request, Received event) {
        JobDetails details = event.job();
        String id = request.getJob();
        if (details != null && details.getAffected() != null && (id == null || id.equals(details.getArray()))) {
            return true;
        }
        // An array may already have gone with one that it came after, which was named before it.
        if (details != null
                && id != null
                && id.equals(details.getArray())
                && event.record() instanceof Completion end
                && end.getStart() == null
                && !end.getOutput().isEmpty()) {
            return true;
        }
        return id != null
                && id.equals(Records.job(event.record()))
                && ((event.record() instanceof Stop && event.stop() == null)
                        || (event.record() instanceof Completion end && end.getOutcome() == Outcome.CANCELLED));
    }

    public ChangeResult requeue(List<String> ids, Listener listener) {
        return send(each(ids, JobRecords.REQUEUE, null, null), JobRequests::isChanged, listener);
    }

    public ChangeResult signal(List<String> ids, Signal signal, Listener listener) {
        String text = Signals.write(signal);
        List<JobChange> changes = each(ids, JobRecords.SIGNAL, null, null).toList();
        changes.forEach(change -> change.setSignal(text));
        return send(changes.stream(), JobRequests::isChanged, listener);
    }

    public ChangeResult reweight(List<String> ids, double weight, Listener listener) {
        return send(
                each(ids, JobRecords.REWEIGHT, JobSpecs.millionths(weight), null), JobRequests::isChanged, listener);
    }

    public ChangeResult update(List<String> ids, Changes changes, Listener listener) {
        JobUpdate update = JobSpecs.toRecord(changes);
        if (update == null) {
            throw new IllegalArgumentException("the update changes nothing");
        }
        return send(each(ids, JobRecords.UPDATE, null, update), JobRequests::isChanged, listener);
    }

    private static boolean isChanged(JobChange request, Received event) {
        JobDetails details = event.job();
        return details != null
                && details.getOffset() != null
                && Objects.equals(
                        request.getJob(),
                        details.getAffected() != null ? details.getArray() : Records.job(event.record()));
    }

    private Stream<JobChange> each(List<String> ids, String change, @Nullable Long weight, @Nullable JobUpdate update) {
        return ids.stream()
                .distinct()
                .map(id -> new JobChange(
                        pool, change, Limits.checkId(id), null, weight, caller.requester(), update, null));
    }

    private ChangeResult send(Stream<JobChange> changes, BiPredicate<JobChange, Received> answers, Listener listener) {
        List<Event> events = new ArrayList<>();
        List<ChangeResult.Refusal> refusals = Requests.send(
                conversations, caller, pool, changes.toList(), answers, Requests.collect(events, caller, listener));
        return new ChangeResult(List.copyOf(events), refusals);
    }
}
