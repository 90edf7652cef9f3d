package dev.shunter.client.requests;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.client.Cluster;
import dev.shunter.client.Received;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.CancelJobs;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.ReweightJob;
import dev.shunter.schemas.Stop;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import org.apache.avro.specific.SpecificRecordBase;

/** Cancels jobs, and changes their weights. */
public final class JobRequests {
    private JobRequests() {}

    public static ChangeResult cancel(Cluster cluster, String pool, Selection jobs, Listener listener) {
        List<SpecificRecordBase> requests = jobs instanceof Selection.Ids named
                ? named.ids().stream()
                        .distinct()
                        .<SpecificRecordBase>map(id -> new CancelJob(pool, Limits.checkId(id)))
                        .toList()
                : List.of(new CancelJobs(
                        pool,
                        jobs instanceof Selection.Owner owner ? Limits.checkName("the owner", owner.name()) : null));
        return send(cluster, pool, requests, JobRequests::isCancelled, listener);
    }

    private static boolean isCancelled(SpecificRecordBase request, Received event) {
        JobDetails details = event.job();
        String id = Records.job(request);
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
                && (event.record() instanceof Stop
                        || (event.record() instanceof Completion end && end.getOutcome() == Outcome.CANCELLED));
    }

    public static ChangeResult reweight(
            Cluster cluster, String pool, List<String> ids, double weight, Listener listener) {
        List<ReweightJob> requests = ids.stream()
                .distinct()
                .map(id -> new ReweightJob(pool, Limits.checkId(id), JobSpecs.millionths(weight)))
                .toList();
        return send(cluster, pool, requests, JobRequests::isReweighted, listener);
    }

    private static boolean isReweighted(ReweightJob request, Received event) {
        JobDetails details = event.job();
        return details != null
                && details.getOffset() != null
                && request.getJob()
                        .equals(details.getAffected() != null ? details.getArray() : Records.job(event.record()));
    }

    private static <T extends SpecificRecordBase> ChangeResult send(
            Cluster cluster, String pool, List<T> requests, BiPredicate<T, Received> answers, Listener listener) {
        List<Event> events = new ArrayList<>();
        List<ChangeResult.Refusal> refusals =
                Requests.send(cluster, pool, requests, answers, Requests.collect(events, listener));
        return new ChangeResult(List.copyOf(events), refusals);
    }
}
