package dev.shunter.records;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.jobs.JobReason;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.kafka.TopicReader;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobFacts;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.Topic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * A job's record on the jobs topic.
 *
 * @param request what would submit it again, if its router has kept that
 * @param usage of the run with which it ended, if that was measured
 * @param stop if it has been stopped, or is being
 * @param reason the code for the reason that its status gives in words
 */
public record ListedJob(
        JobStatus status,
        @Nullable JobSubmission request,
        @Nullable RunUsage usage,
        @Nullable StopDetails stop,
        @Nullable JobReason reason) {
    /** For the router. It gives the status the short form of the request, unless that would run the ended job otherwise. */
    public static ListedJob of(
            JobStatus status,
            JobSubmission request,
            @Nullable RunUsage usage,
            @Nullable StopDetails stop,
            @Nullable JobReason reason) {
        JobSubmission shown = request;
        if (status.getEndedAt() == null && !request.getLaunch().isEmpty()) {
            shown = JobRecords.copy(request);
            shown.setLaunch(Map.of());
        }
        status.setRequest(JobRecords.asRequest(shown));
        return new ListedJob(status, request, usage, stop, reason);
    }

    /** Reads the {@link #headers} of the record that has this status. Null for a state of a later release. */
    public static @Nullable ListedJob read(JobStatus status, ConsumerRecord<byte[], byte[]> record) {
        if (JobState.labelled(status.getState()) == null) {
            return null;
        }
        JobFacts facts = TopicReader.details(record, Codec.FACTS_HEADER) instanceof JobFacts given ? given : null;
        RunUsage usage = status.getEndedAt() != null
                        && TopicReader.details(record, Codec.RESOURCES_HEADER) instanceof JobResources more
                ? more.getUsage()
                : null;
        return new ListedJob(
                status,
                facts != null && facts.getSubmission() != null ? facts.getSubmission() : requestOf(status, record),
                usage,
                TopicReader.details(record, Codec.STOP_HEADER) instanceof StopDetails stop ? stop : null,
                facts != null ? JobReason.labelled(facts.getReason()) : EarlierStatuses.reasonOf(status, usage));
    }

    private static @Nullable JobSubmission requestOf(JobStatus status, ConsumerRecord<byte[], byte[]> record) {
        if (TopicReader.header(record, Codec.REQUEST_HEADER, Topic.ARRIVALS) instanceof JobSubmission whole) {
            return whole;
        }
        return status.getRequest() == null ? null : (JobSubmission) Codec.widen(status.getRequest());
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
        JobSubmission grown = request == null || JobRecords.laterFields(request).isEmpty() ? null : request;
        if (reason != null || grown != null) {
            headers.put(Codec.FACTS_HEADER, new JobFacts(reason == null ? null : reason.label(), grown));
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

    public @Nullable String name() {
        return request == null ? null : request.getLaunch().get(LaunchSettings.LABEL + JobSpec.NAME);
    }

    /** The id of the array that a job of this id would be in, or an empty text. */
    public static String arrayLike(String job) {
        return job.substring(0, Math.max(0, job.lastIndexOf('.')));
    }
}
