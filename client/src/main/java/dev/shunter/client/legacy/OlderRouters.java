package dev.shunter.client.legacy;

import dev.shunter.client.Cluster;
import dev.shunter.client.JobHistory;
import dev.shunter.client.JobRecords;
import dev.shunter.client.launch.LaunchSettings;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** What a sender must do for a router of an earlier release. */
public final class OlderRouters {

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

    /**
     * A job's record, and then those to try on older routers: without its origin, since they have only workers with programs, and
     * without its default owner. It gives the job that owner, if it names none.
     */
    public static List<SpecificRecordBase> formsOf(JobSubmission job, @Nullable String defaultOwner) {
        if (!job.getLaunch().isEmpty()) {
            JobSubmission bare = JobRecords.copy(job);
            bare.setLaunch(Map.of());
            job.setOwner(job.getOwner() != null ? job.getOwner() : defaultOwner);
            return new LaunchSettings(job.getLaunch()).isCommand()
                            || job.getRerunOf() != null
                            || job.getRequester() != null
                    ? List.of(job)
                    : Stream.concat(Stream.of(job), formsOf(bare, defaultOwner).stream())
                            .toList();
        }
        SpecificRecordBase plain = OlderRecords.oldestForm(job);
        if (job.getOwner() != null || defaultOwner == null) {
            return List.of(plain);
        }
        job.setOwner(defaultOwner);
        SpecificRecordBase owned = OlderRecords.oldestForm(job);
        if (!(plain instanceof SubmitJob)) {
            return List.of(owned);
        }
        // The owner must not take a job that was within the limit past it.
        return Codec.AVRO.encode(owned).length > Codec.MAX_INPUT_BYTES ? List.of(plain) : List.of(owned, plain);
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
