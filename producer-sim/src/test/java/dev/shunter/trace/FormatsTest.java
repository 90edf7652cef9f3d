package dev.shunter.trace;

import static dev.shunter.trace.Traces.jobs;
import static dev.shunter.trace.Traces.on;
import static dev.shunter.trace.Traces.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.api.Submission;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.trace.formats.Submissions;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
    private static final String SWF = """
            ; Version: 2.2
            2 50.5 3 0 1 -1 -1 1 -1 -1 1 -1 -1 -1 -1 -1 -1 -1

              1\t10 0 100 8 -1 -1 8 600 -1 0 -1 -1 -1 -1 -1 -1 -1
            1 10 0 40 8 -1 -1 8 600 -1 2 -1 -1 -1 -1 -1 -1 -1
            3 60 -1 -1 1 -1 -1 1 60 -1 1 -1 -1 -1 -1 -1 -1 -1
            4 70 9 0 -1 -1 -1 1 60 -1 5 -1 -1 -1 -1 -1 -1 -1
            5 -1 0 5 1 -1 -1 1 60 -1 1 -1 -1 -1 -1 -1 -1 -1
            """;
    private static final String SACCT = """
            JobID|JobName|Submit|Start|End|Elapsed|Timelimit|NCPUS|State
            12_3|a|b "c|2025-03-01T10:01:00|2025-03-01T10:02:00|2025-03-02T11:02:01|1-01:00:01|2-00:00:00|4|COMPLETED
            12_3.batch|batch|2025-03-01T10:02:00|2025-03-01T10:02:00|2025-03-02T11:02:01|1-01:00:01||4|COMPLETED
            11+0|x|2025-03-01T10:00:00|2025-03-01T10:00:00|2025-03-01T10:01:30|01:30|UNLIMITED|1|REQUEUED
            11+0|x|2025-03-01T10:05:00|2025-03-01T10:05:00|2025-03-01T10:05:07|00:00:07|Partition_Limit|1|CANCELLED by 7
            12_[4-9]|a|2025-03-01T10:01:00|Unknown|Unknown|00:00:00|01:00:00|1|PENDING
            13|y|2025-03-01T10:01:00|None|2025-03-01T10:03:00|00:00:00|01:00:00|1|CANCELLED by 7
            14|z|2025-03-01T10:01:00|2025-03-01T10:03:00|Unknown|00:10:00|01:00:00|1|RUNNING
            """;
    private static final String BATSIM = """
            {"nb_res": 4, "jobs": [
              {"id": 1, "subtime": 5.5, "res": 2, "profile": "long", "walltime": 30},
              {"id": "w!0", "subtime": 1, "res": 1, "profile": "short", "walltime": -1},
              {"id": 2, "subtime": 6, "res": 1, "profile": "mpi"}],
             "profiles": {"long": {"type": "DelayProfile", "delay": 45}, "short": {"type": "delay", "delay": 2.25},
              "mpi": {"type": "ParallelTaskHomogeneousProfile", "cpu": 1e6, "com": 0}}}
            """;

    @Test
    void swf() {
        Trace trace = read(SWF, on("node=2"));
        assertThat(jobs(trace)).containsExactly("1 10 1 600/100", "2 50.5 1 0.000001/0.000001");
        assertThat(trace.skipped())
                .hasSize(4)
                .containsEntry("unknown run time", 1L)
                .containsEntry("cancelled before it started", 1L);
        assertThat(trace.notes()).anyMatch(note -> note.startsWith("1 of 2 jobs used more than one processor"));
        TraceOptions exact = new TraceOptions(
                Machines.parse("node=1@2"), Format.SWF, Map.of(), true, null, null, null, ZoneOffset.UTC);
        assertThat(jobs(read(SWF, exact))).startsWith("1 10 1 50/50");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "|\n", "\r\n"})
    void sacct(String ending) {
        Trace trace = read(SACCT.replace("\n", ending), on("node=2"));
        assertThat(jobs(trace)).containsExactly("11+0 0 1 90/90", "12_3 60 1 172800/90001", "11+0#2 300 1 7/7");
        assertThat(trace.skipped()).isEqualTo(Map.of("job step", 1L, "never started", 2L, "still running", 1L));
    }

    @Test
    void sacctWithRawFields() {
        assertThat(jobs(read("JobIDRaw|Submit|ElapsedRaw|TimelimitRaw\n7|1740823200|61|5\n", on(null))))
                .containsExactly("7 0 1 300/61");
        assertThat(jobs(read(
                        "JobID|Submit|Start|End\n7|2025-03-01T10:00:00|2025-03-01T10:00:05|2025-03-01T10:01:00\n",
                        on(null))))
                .containsExactly("7 0 1 55/55");
    }

    @Test
    void batsim() {
        Trace trace = read(BATSIM, on("node=2"));
        assertThat(jobs(trace)).containsExactly("w!0 1 1 2.25/2.25", "1 5.5 1 30/30");
        assertThat(trace.skipped().values()).containsExactly(1L);
        assertThat(jobs(read(BATSIM.replace("\n", " ".repeat(400_000)), on("node=2"))))
                .isEqualTo(jobs(trace));
    }

    @Test
    void jsonLines() {
        Trace trace = read("""
                {"job": "b", "release": 9, "time": {"cpu": "1m"}, "actual": {"cpu": 70}}
                {"type": "tick", "time": 5}

                {"job": "a", "release": 2, "weight": 0.5, "time": {"gpu": 3}}
                """, on(null));
        assertThat(jobs(trace)).containsExactly("a 2 0.5 - 3/3", "b 9 1 60/70 -");
        assertThat(trace.skipped()).containsOnlyKeys("a record of type tick");
    }

    @Test
    void faultsAreNamedWithTheirPlace() {
        assertSkipped(SWF.replace(" 100 ", " -7 "), "line 4, column 4 (run time): '-7' is negative");
        assertSkipped(
                SWF.replace("2 50.5", "1 50.5"),
                "line 4, column 1 (job number): the id '1' was used before, on line 2");
        assertSkipped(SWF + "6 1 2 3\n", "line 9: the row has 4 fields");
        assertSkipped(SACCT.replace("01:30|U", "soon|U"), "line 4, column 6 (Elapsed)");
        assertFault("JobID|JobName|State|ExitCode\n", "it needs the fields Submit");
        assertFault(BATSIM.replace("\"profile\": \"mpi\"", "\"profile\": \"x\""), "line 4: there is no profile 'x'");
        assertFault(BATSIM.replace("\"subtime\": 1, ", ""), "line 3: \"subtime\" is missing");
        assertFault(BATSIM.substring(0, 100), "not valid JSON");
        assertFault("{\"time\": {\"a\": 1}}", "line 1: \"release\" is missing");
        assertFault("{\"release\": 0, \"time\": {\"a\": -1}}", "line 1: the time on 'a' is negative");
    }

    @Test
    void aFileToSubmitNeedsNoReleasesAndGetsUniqueIds() {
        Supplier<JobFile> file = () -> Submissions.read(
                new ByteArrayInputStream("weight,time:cpu\n2,90s\n".getBytes(UTF_8)), "t", "p", TraceOptions.on(null));
        assertThat(file.get().jobs().get(0).scheduling().timesByClass())
                .isEqualTo(Map.of("cpu", Duration.ofSeconds(90)));
        assertThat(Submission.of(file.get().jobs()).ids())
                .hasSize(1)
                .isNotEqualTo(Submission.of(file.get().jobs()).ids());
    }

    @Test
    void aFileToSubmitIsReadWithTheOptionsThatItsErrorsName() {
        Charset cyrillic = Charset.forName("windows-1251");
        byte[] bytes = "job,secs\nотчёт,\"1,234\"\n".getBytes(cyrillic);
        TraceOptions options = new TraceOptions(
                null,
                null,
                Map.of("time:cpu", "secs"),
                false,
                cyrillic,
                TraceOptions.DecimalMark.COMMA,
                null,
                ZoneOffset.UTC);

        JobSpec job = Submissions.read(new ByteArrayInputStream(bytes), "t", "p", options)
                .jobs()
                .get(0);

        assertThat(job.id()).isEqualTo("отчёт");
        assertThat(job.scheduling().timesByClass()).isEqualTo(Map.of("cpu", Duration.ofMillis(1234)));
        assertThatThrownBy(() -> Submissions.read(
                        new ByteArrayInputStream(BATSIM.getBytes(UTF_8)), "t", "p", TraceOptions.on(null)))
                .hasMessageContaining("batsim format");
    }

    private static void assertSkipped(String text, String message) {
        assertThat(read(text, on(null)).notes())
                .anyMatch(note -> note.contains("cannot be a job; the first is on " + message));
    }

    private static void assertFault(String text, String message) {
        assertThatThrownBy(() -> read(text, on(null)))
                .isInstanceOf(TraceException.class)
                .hasMessageContaining(message);
    }
}
