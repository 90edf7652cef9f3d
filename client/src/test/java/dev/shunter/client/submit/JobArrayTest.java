package dev.shunter.client.submit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.schemas.JobSubmission;
import java.util.List;
import org.junit.jupiter.api.Test;

class JobArrayTest {
    @Test
    void aLineIsItsJobsLastArgumentAndTheIdTheirKind() {
        assertThat(new JobArray(pattern("s"), Tasks.ofLines(new int[] {1, 3}, List.of(" a 'b'", "#c"))))
                .extracting(JobSubmission::getJob, JobSubmission::getKind, JobSubmission::getArgs)
                .containsExactly(tuple("s.1", "s", List.of("x", " a 'b'")), tuple("s.3", "s", List.of("x", "#c")));
    }

    @Test
    void anArrayWithOneJobPastALimitIsRefusedWhole() {
        assertThatThrownBy(() -> new JobArray(pattern("s".repeat(253)), Tasks.parse("1-100")))
                .hasMessageContainingAll("task 100", "256 bytes");
        assertThatThrownBy(() -> new JobArray(
                        pattern("s"), Tasks.ofLines(new int[] {1, 2, 3}, List.of("a", "b".repeat(140_000), "c"))))
                .hasMessageContainingAll("line 2", "larger than the limit");
    }

    private static JobSubmission pattern(String id) {
        return JobSpecs.toRecord(JobSpec.of("p", "x").toBuilder().id(id).build());
    }
}
