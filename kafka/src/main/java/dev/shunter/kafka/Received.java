package dev.shunter.kafka;

import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.HoldDetails;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.ShareDetails;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.Topic;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * A record read from one of the output topics.
 *
 * @param timestamp the router's wall clock when it wrote the record, in Unix milliseconds
 * @param details what its header adds, if it has one
 * @param launch for a start, its job's launch settings
 * @param by the user who caused it, if the API sent the request
 * @param shares for a pool's status, who holds what
 * @param hold for a hold, the condition that the job waits for
 * @param resources what its header of that name adds
 * @param stop for a job that is resumable or has been stopped, how far it has come
 * @param labels for a job's first event, its labels
 * @param facts a status's {@link PoolFacts}, or an event's {@link NoticeDetails}
 * @param answers the offset in the arrivals topic of the request that it answers, if it answers one
 */
public record Received(
        Topic topic,
        long timestamp,
        SpecificRecordBase record,
        @Nullable SpecificRecordBase details,
        Map<String, String> launch,
        @Nullable Attribution by,
        @Nullable ShareDetails shares,
        @Nullable HoldDetails hold,
        @Nullable SpecificRecordBase resources,
        @Nullable StopDetails stop,
        Map<String, String> labels,
        @Nullable SpecificRecordBase facts,
        @Nullable Long answers) {
    public Received(Topic topic, long timestamp, SpecificRecordBase record) {
        this(topic, timestamp, record, null, Map.of(), null, null, null, null, null, Map.of(), null, null);
    }

    public @Nullable JobDetails job() {
        return details instanceof JobDetails job ? job : null;
    }

    /** With nothing in it, if the event says nothing of those. */
    public JobResources jobResources() {
        return resources instanceof JobResources job ? job : new JobResources(Map.of(), List.of(), Map.of(), null);
    }

    /** All the machines of the run that the event is about, or none. */
    public List<String> machines() {
        String first = Records.machine(record);
        if (details instanceof JobDetails job && !job.getMachines().isEmpty()) {
            return job.getMachines();
        }
        return first == null ? List.of() : List.of(first);
    }
}
