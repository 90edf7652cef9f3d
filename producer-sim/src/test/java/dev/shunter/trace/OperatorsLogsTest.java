package dev.shunter.trace;

import static dev.shunter.trace.Traces.jobs;
import static dev.shunter.trace.Traces.on;
import static dev.shunter.trace.Traces.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.scheduler.Traits;
import dev.shunter.trace.formats.Formats;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Logs as batch systems really write them. All rows are invented. A job is shown as id, release, weight, estimate/run time. */
class OperatorsLogsTest {
    private static final String ROW =
            "|2026-03-02T09:00:00|2026-03-02T09:00:05|2026-03-02T09:10:05|00:10:00|00:20:00|1|COMPLETED\n";
    private static final String HEADER = "JobID|JobName|Submit|Start|End|Elapsed|Timelimit|NCPUS|State\n";

    private static Trace file(String name, Map<String, String> columns) {
        return Formats.read(
                Path.of("src/test/resources/logs", name),
                new TraceOptions(Machines.parse("n=4"), null, columns, false, null, null, null, ZoneOffset.UTC));
    }

    private static TraceOptions options(String machines, TraceOptions.Width width, boolean lenient) {
        return new TraceOptions(
                Machines.parse(machines),
                null,
                Map.of(),
                TraceOptions.Estimates.TRACE,
                null,
                null,
                null,
                null,
                ZoneOffset.UTC,
                width,
                false,
                lenient,
                lenient);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sacct-bar-in-submit-line.txt | 801 0 1 1200/600; 802 60 1 172800/300 |
            sacct-bar-in-constraints.txt | 100 0 1 3600/600; 101 60 1 172800/120 |
            sacct-bar-without-elapsed.txt | 1 0 1 600/600; 2 60 1 300/300 |
            sacct-line-break.txt | 1 0 1 1200/600; 2 60 1 1200/300 |
            sacct-joined-exports.txt | 1 0 1 1200/600; 2 50400 1 10800/7200; 3 86400 1 1200/600 | an exact repeat of an earlier row
            sacct-fixed-width.txt | 701 0 1 3600/600; 702 60 1 1800/300 | job step
            sacct-long-delimiter.txt | 1 0 1 1200/600; 2 60 1 1200/300 |
            sacct.json | 701 0 1 3600/600 |
            sacct-padded-limits.txt | 1 0 1 7776000/600; 2 60 1 7776000/300 |
            negative-run-time.swf | 1 1500000000 1 1200/600; 3 1500000120 1 1200/300 | cannot be a job
            preempted.swf | 1 0 1 200/100; 2 10 1 200/120 |
            epoch-submit-times.swf | 1 1500000000 1 600/600; 2 1500000060 1 300/300 |
            lsf.log                       | 801 0 1 600/600; 802 60 1 300/300 |
            delay-sequence.json | pie 0 1 30/30 |
            pbs.log | 801.hub 0 1 1200/600; 802.hub 60 1 1200/300 |
            """)
    void eachGivesItsJobs(String name, String jobs, String skipped) {
        Trace trace = file(name, Map.of());
        assertThat(String.join("; ", jobs(trace))).isEqualTo(jobs);
        assertThat(trace.skipped()).isEqualTo(skipped == null ? Map.of() : Map.of(skipped, 1L));
    }

    @Test
    void filesThatAreNotReadAreNamedAndNoColumnIsOffered() {
        Map<String, ThrowingCallable> files = Map.of(
                "a file named lsb.acct", () -> read("\"JOB_NEW\" \"10.1\" 1772442000 801\n", on(null)),
                "sacct's output with no header", () -> file("sacct-no-header.txt", Map.of()),
                "the file common/accounting", () -> read("=========\nqname        all.q\nhostname     n1\n", on(null)),
                "an HTCondor log",
                        () -> read("000 (801.000.000) 2026-03-02 09:00:00 Job submitted from host\n...\n", on(null)),
                "an Excel workbook", () -> read(HexFormat.of().parseHex("d0cf11e0a1b11ae10000"), on(null)),
                "none of the formats", () -> read("1,2,3\n4,5,6\n", on(null)));
        files.forEach((name, reading) ->
                assertThatThrownBy(reading).hasMessageContaining(name).hasMessageNotContaining("--column"));
        assertThatThrownBy(() -> read(HEADER + "1.0|x" + ROW, on(null)))
                .hasMessage("t: it holds no jobs; skipped 1 row: job step");
    }

    @Test
    void aCsvMayGiveStartsAndEnds() {
        Trace trace = file(
                "start-and-end.csv",
                Map.of("release", "creation_time", "start", "scheduled_time", "end", "deletion_time"));
        assertThat(jobs(trace)).containsExactly("1 0 1 600/600", "2 60 1 300/300");
        assertThat(trace.skipped()).isEqualTo(Map.of("never started", 1L));
        assertThat(jobs(read("release,start,end\n2026-03-02 09:00,2026-03-02 09:01,2026-03-02 09:03\n", on(null))))
                .containsExactly("1 0 1 120/120");
        assertThat(jobs(read("release,time,start,end\n0,5,x,y\n", on(null)))).containsExactly("1 0 1 5/5");
        assertThatThrownBy(() -> read("release,start,end\n0,9,3\n", on(null)))
                .hasMessageContaining("line 2, column 3 (end): the end is before");
    }

    @Test
    void theWayOutIsNamed() {
        assertThatThrownBy(() ->
                        file("repeated-ids.csv", Map.of("job", "job_id", "release", "submit_time", "time", "run_time")))
                .hasMessageContaining("without --column job, the rows are numbered");
        assertThat(file("epoch-submit-times.swf", Map.of()).notes())
                .anyMatch(note -> note.contains("--from-first-release"));
        assertThat(jobs(read("release,time\n1500000000,5\n1,bad\n", options("n=1", TraceOptions.Width.CPUS, true))))
                .containsExactly("1 0 1 5/5");
    }

    @ParameterizedTest
    @CsvSource({"20,10,true", "20,11,false", "1089,11,true", "1088,11,false"})
    void aFewBadRowsAreSkippedAndManyAreAnError(int good, int bad, boolean passes) {
        String text = HEADER
                + IntStream.range(0, good + bad)
                        .mapToObj(i -> (i + 1) + "|x"
                                + (i == 0 || i > bad
                                        ? ROW
                                        : i % 2 == 0 ? ROW.replace("00:10:00", "soon") : ROW.substring(0, 30) + "\n"))
                        .collect(Collectors.joining());
        Trace trace = read(text, passes ? on(null) : options("n=1", TraceOptions.Width.CPUS, true));
        assertThat(trace.workload().size()).isEqualTo(good);
        assertThat(trace.notes())
                .anyMatch(note -> note.startsWith("skipped " + bad + " rows: cannot be a job; the first is on line 3"));
        if (!passes) {
            assertThatThrownBy(() -> read(text, on(null)))
                    .hasMessageContaining("--skip-bad-rows")
                    .hasMessageContaining("line 3");
        }
    }

    @Test
    void aRowThatCouldBeTwoJobsIsNeither() {
        Trace trace = read(
                "JobID|Submit|JobName|Elapsed|Comment\n1|1772442000|a|00:01:00|00:02:00|b\n2|1772442000|a|b|00:03:00|c|d\n",
                on(null));
        assertThat(jobs(trace)).containsExactly("2 0 1 180/180");
        assertThat(trace.notes()).anyMatch(note -> note.contains("more than one job; the first is on line 2"));
    }

    @ParameterizedTest
    @ValueSource(strings = {":", "-", " ", ",", "@@", "\u001f"})
    void aDelimiterMayBePartOfADate(String delimiter) {
        assertThat(jobs(read((HEADER + "1|x" + ROW).replace("|", delimiter), on(null))))
                .containsExactly("1 0 1 1200/600");
    }

    @Test
    void joinedExportsMayHaveOtherFields() {
        assertThat(jobs(read(
                        HEADER + "1|x" + ROW + HEADER + "1|x" + ROW
                                + "Elapsed;JobID;Submit\n01:00;2;2026-03-02T09:00:07\n",
                        on(null))))
                .containsExactly("1 0 1 1200/600", "2 7 1 60/60");
    }

    @Test
    void fixedWidthsAreOfBytesAndCutOrOverflow() {
        assertThat(jobs(read("""
                JobID           JobName              Submit    Elapsed  Timelimit
                ------------ ---------- ------------------- ---------- ----------
                12345678_10+  größe b 2026-03-02T09:00:00 10-00:00:00 12-00:00:+
                12345678_10+      batch 2026-03-02T09:00:00 10-00:00:00
                12345678_10+    größe b 2026-03-02T09:00:00   00:00:09 Partition+
                """, on(null))))
                .containsExactly("12345678_10+ 0 1 1036800/864000", "12345678_10+#2 0 1 9/9");
    }

    @Test
    void slurmsOlderJsonAndItsWidths() {
        String job = """
                {"job_id": 9, "array": {"job_id": 7, "task_id": %d}, "name": "n", "user": "u", "state": {"current": "%s"},
                 "tres": {"allocated": [{"type": "cpu", "name": null, "count": 8}, {"type": "gres", "name": "gpu", "count": 2}]},
                 "time": {"submission": 1772442000, "start": 1772442005, "end": %d, "elapsed": 60, "limit": 4294967295}}""";
        String export =
                "{\"jobs\": [" + job.formatted(0, "FAILED", 1772442065) + "," + job.formatted(1, "RUNNING", 0) + "]}\n";
        Trace trace = read(export + export, options("n=1x8", TraceOptions.Width.GPUS, false));
        assertThat(jobs(trace)).containsExactly("7_0 0 1 60/60");
        assertThat(trace.workload().job(0).traits()).isEqualTo(Traits.of("n", 1, "u", 2));
        assertThat(trace.skipped()).isEqualTo(Map.of("still running", 2L, "an exact repeat of an earlier row", 1L));
    }

    @Test
    void torqueAndOpenPbs() {
        Trace trace = read("""
                03/02/2026 09:00:00;Q;1.hub;queue=short
                03/02/2026 09:10:05;E;1.hub;user=wren jobname=mesh ctime=100 start=105 Resource_List.nodes=2:ppn=3+n7:ppn=2 end=705 resources_used.walltime=590
                03/02/2026 09:10:05;E;2[].hub;user=wren jobname=all ctime=100 start=105 end=705
                03/02/2026 09:10:05;E;2[1].hub;user=wren account="a start=1; b" jobname=one ctime=160 start=205 Resource_List.ncpus=4 Resource_List.walltime=100:00:00 end=305
                03/02/2026 09:10:05;E;3.hub;user=wren ctime=100 start=0 end=705
                """, on("n=1x8"));
        assertThat(jobs(trace)).containsExactly("1.hub 0 1 590/590", "2[1].hub 60 1 360000/100");
        assertThat(List.of(
                        trace.workload().job(0).traits(),
                        trace.workload().job(1).traits()))
                .containsExactly(Traits.of("mesh", 1, "wren", 8), Traits.of("one", 1, "wren", 4));
        assertThat(trace.skipped()).hasSize(3);
    }

    @Test
    void batsimsSequencesNestAndMayNotLoop() {
        String workload = """
                {"jobs": [{"id": 1, "subtime": 0, "res": 1, "profile": "outer"}], "profiles": {"d": {"type": "DelayProfile", "delay": 2},
                 "outer": {"type": "SequentialCompositionProfile", "repeat": 2, "seq": ["inner", "d"]},
                 "inner": {"type": "composed", "nb": 5, "seq": ["%s"]}}}""";
        assertThat(jobs(read(workload.formatted("d"), on(null)))).containsExactly("1 0 1 24/24");
        assertThatThrownBy(() -> read(workload.formatted("outer"), on(null))).hasMessageContaining("contains itself");
    }
}
