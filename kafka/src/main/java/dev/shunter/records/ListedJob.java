package dev.shunter.records;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.StopDetails;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * A job's record on the jobs topic.
 *
 * @param request what would submit it again, if its router has kept that
 * @param usage of the run with which it ended, if that was measured
 * @param stop if it has been stopped, or is being
 */
public record ListedJob(
        JobStatus status,
        @Nullable JobSubmission request,
        @Nullable RunUsage usage,
        @Nullable StopDetails stop) {
    public ListedJob(JobStatus status, @Nullable JobSubmission request) {
        this(status, request, null, null);
    }

    /** As a status gives them. Release 2 prints these words as they are. */
    private static final Map<HoldReason, String> HOLD_REASONS = Map.of(
            HoldReason.USER, "held until it is released",
            HoldReason.BEGIN, "held until its time to begin",
            HoldReason.THROTTLE, "held by its array's throttle");

    public static @Nullable String inWords(@Nullable HoldReason reason) {
        return reason == null ? null : HOLD_REASONS.get(reason);
    }

    public @Nullable HoldReason holdReason() {
        return Stream.of(HoldReason.values())
                .filter(reason -> Objects.equals(inWords(reason), status.getReason()))
                .findFirst()
                .orElse(null);
    }

    /** For the router. An ended job's status gets the request only if it can hold all of it, or an older rerun would send a part. */
    public static ListedJob of(
            JobStatus status, JobSubmission request, @Nullable RunUsage usage, @Nullable StopDetails stop) {
        JobSubmission shown = request;
        if (status.getEndedAt() == null && !request.getLaunch().isEmpty()) {
            shown = JobRecords.copy(request);
            shown.setLaunch(Map.of());
        }
        status.setRequest(OlderRecords.asRequest(shown));
        return new ListedJob(status, request, usage, stop);
    }

    /** Those that go with its status, by name. */
    public Map<String, SpecificRecordBase> headers() {
        Map<String, SpecificRecordBase> headers = new HashMap<>();
        if (request != null
                && (status.getRequest() == null || !request.getLaunch().isEmpty())) {
            headers.put(Codec.REQUEST_HEADER, request);
        }
        if (request != null && usage != null) {
            headers.put(
                    Codec.RESOURCES_HEADER,
                    new JobResources(ResourceRecords.of(request).toMap(), List.of(), Map.of(), usage));
        }
        if (stop != null) {
            headers.put(Codec.STOP_HEADER, stop);
        }
        return headers;
    }

    /** How many earlier runs have left it their work. */
    public int resumed() {
        return stop == null ? 0 : stop.getResumed();
    }

    public String id() {
        return status.getJob();
    }

    public long sequence() {
        return status.getSequence();
    }

    public JobState state() {
        return requireNonNull(JobState.labelled(status.getState()));
    }

    public boolean hasEnded() {
        return status.getEndedAt() != null;
    }

    public @Nullable String owner() {
        return request == null ? null : request.getOwner();
    }

    public @Nullable String array() {
        return status.getProgress() == null ? null : status.getProgress().getArray();
    }

    /** Null unless it has one. */
    public @Nullable Long number() {
        Numbering numbering = request == null ? null : new LaunchSettings(request.getLaunch()).numbering();
        return numbering == null ? null : numbering.numberOf(id(), array());
    }

    /** Those of its array that have these numbers. */
    public Tasks tasksNumbered(LongStream numbers) {
        Numbering numbering =
                requireNonNull(new LaunchSettings(requireNonNull(request).getLaunch()).numbering());
        long id = Long.parseLong(requireNonNull(array()));
        return Tasks.of(numbers.mapToInt(number -> numbering.taskOf(id, number)));
    }

    public @Nullable String name() {
        return request == null ? null : request.getLaunch().get(LaunchSettings.LABEL + JobSpec.NAME);
    }

    /** The id of the array that a job of this id would be in, or an empty text. */
    public static String arrayLike(String job) {
        return job.substring(0, Math.max(0, job.lastIndexOf('.')));
    }
}
