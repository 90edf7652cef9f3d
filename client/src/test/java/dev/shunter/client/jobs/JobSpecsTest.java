package dev.shunter.client.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.json.SpecJson;
import dev.shunter.records.JobRecords;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

class JobSpecsTest {
    private static final JobSpec FULL = JobSpec.builder("p")
            .id("s.1")
            .needs(Needs.builder()
                    .on(List.of("a"))
                    .notOn(List.of("b"))
                    .slots(2)
                    .memory(1L << 34)
                    .gpus(1)
                    .resources(Map.of("licence", 2L))
                    .classes(List.of("gpu"))
                    .build())
            .scheduling(Scheduling.builder()
                    .notifyOf(List.of("end", "fail"))
                    .notifyTo("a@b")
                    .weight(999_999_999.999999)
                    .time(Duration.ofNanos(1000))
                    .timesByClass(Map.of("cpu", Duration.ofSeconds(10_000_000_000L)))
                    .scv(0.5)
                    .kind("k")
                    .size(3)
                    .owner("o")
                    .retries(1)
                    .timeLimit(Duration.ofHours(1))
                    .maxLostWorkers(2)
                    .after(List.of("a"))
                    .afterAny(List.of("b"))
                    .afterFailure(List.of("c"))
                    .afterStart(List.of("d"))
                    .afterTask(List.of("e"))
                    .singleton(true)
                    .throttle(2)
                    .hold(true)
                    .begin(Instant.ofEpochMilli(7))
                    .resumable(true)
                    .build())
            .launch(Launch.builder()
                    .arguments(List.of("a b"))
                    .shell(true)
                    .directory("/d")
                    .umask(027)
                    .output("o")
                    .error("e")
                    .stopSignal("USR1")
                    .stopGrace(Duration.ofSeconds(3))
                    .warnBefore(Duration.ofMinutes(2))
                    .build())
            .array(new JobSpec.Membership("s", 4))
            .rerunOf(new JobSpec.EarlierEnd(2, JobState.TIMED_OUT, new JobCounts("s", 4, 4, 1, 2, 1)))
            .build();

    @Test
    void everyFieldOfTheRecordButAReplaysIsSetAndReadBack() {
        JobSubmission record = JobSpecs.toRecord(FULL);

        assertThat(JobSpecs.of(record)).isEqualTo(FULL);
        assertThat(record.getWeight()).isEqualTo(999_999_999_999_999L);
        assertThat(record.getSchema().getFields())
                .filteredOn(field -> Objects.equals(
                        record.get(field.pos()), JobRecords.blank().get(field.pos())))
                .extracting(Schema.Field::name)
                .containsExactly("release", "actual", "requester", "proof", "update");
    }

    @Test
    void theDefaultsAreThoseOfTheSchema() {
        assertThat(JobSpecs.toRecord(JobSpec.of("p")))
                .isEqualTo(Codec.decode(Topic.ARRIVALS, "{\"type\":\"job_submission\"}".getBytes(UTF_8), "p"));
    }

    @Test
    void aRequestMayGiveTimesAndSizesWithUnits() {
        JsonObject body = JsonText.read(
                "{\"time\": \"20s\", \"time_limit\": \"1:30:00\", \"memory\": \"1G\"}",
                new JsonObject.Units(Quantities::duration, Quantities::size));

        JobSpec job = SpecJson.submission(body, "p", index -> "j").jobs().get(0);

        assertThat(job.scheduling().time()).hasSeconds(20);
        assertThat(job.scheduling().timeLimit()).hasMinutes(90);
        assertThat(job.needs().memory()).isEqualTo(1L << 30);
    }
}
