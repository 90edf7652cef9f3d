package dev.shunter.client.legacy;

import dev.shunter.client.Cluster;
import dev.shunter.client.JobHistory;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** What a sender must do for a router of an earlier release. */
public final class OlderRouters {
    /**
     * A job's record.
     *
     * @param fallback the same without its default owner, for a router that takes no owners
     */
    public record Forms(SpecificRecordBase record, @Nullable SpecificRecordBase fallback) {}

    private OlderRouters() {}

    /** Whether a request was refused for the router's age. Shunter's clients send nothing else that it cannot read. */
    public static boolean isTooOld(Rejection rejection) {
        return rejection.getReason().equals("undecodable")
                || rejection.getMessage().equals("there is no policy 'auto'; choose from paper, tight, adaptive");
    }

    /** Why a client's own request was refused. */
    public static String explain(Rejection rejection) {
        return isTooOld(rejection)
                ? "this needs a newer router than the one that is running; upgrade 'shunter serve'"
                : rejection.getMessage();
    }

    /** Gives the job this owner, if it names none. */
    public static Forms formsOf(JobSubmission job, @Nullable String defaultOwner) {
        SpecificRecordBase plain = OlderRecords.oldestForm(job);
        if (job.getOwner() != null || defaultOwner == null) {
            return new Forms(plain, null);
        }
        job.setOwner(defaultOwner);
        SpecificRecordBase owned = OlderRecords.oldestForm(job);
        if (!(plain instanceof SubmitJob)) {
            return new Forms(owned, null);
        }
        // The owner must not take a job that was within the limit past it.
        return Codec.AVRO.encode(owned).length > Codec.MAX_INPUT_BYTES
                ? new Forms(plain, null)
                : new Forms(owned, plain);
    }

    /** Release 1 does not say whether a job under a used id is the same one. Its start shows at least the arguments. */
    public static Set<JobHistory.JobKey> withOtherArguments(
            Cluster cluster, @Nullable String pool, Map<JobHistory.JobKey, List<String>> arguments) {
        Map<JobHistory.JobKey, Start> starts =
                JobHistory.latest(cluster, pool, Topic.STARTS, Start.class, arguments.keySet());
        starts.entrySet().removeIf(start -> start.getValue().getArgs().equals(arguments.get(start.getKey())));
        return starts.keySet();
    }
}
