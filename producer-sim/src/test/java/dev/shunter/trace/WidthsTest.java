package dev.shunter.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.trace.TraceOptions.Width;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What each kind of log says that its jobs held. All rows are invented. */
class WidthsTest {
    private static final String USAGE = " 1.0 1.0" + " 0".repeat(16) + " -1";
    private static final String SGE = "all.q:n1:lab:wren:mesh:%s:sge:0:%s:0:0:%s" + ":0".repeat(17)
            + ":NONE:dept:smp:%s:1.0:0.0:0.0:%s:0.000000:%s:2048.000000:0:0\n";

    private static TraceOptions options(String machines, Width width) {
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
                false,
                false);
    }

    private static String text(String file) throws IOException {
        return Files.readString(Path.of("src/test/resources/widths", file));
    }

    /** Each job's slots, and its megabytes and GPUs if it has any. */
    private static String held(Trace trace) {
        return IntStream.range(0, trace.workload().size())
                .mapToObj(trace.workload()::needs)
                .map(needs -> needs.slots()
                        + (needs.resources().isEmpty()
                                ? ""
                                : "/" + (needs.resources().amountOf("memory") >> 20) + "/"
                                        + needs.resources().amountOf("gpus")))
                .collect(Collectors.joining(" "));
    }

    private static Trace packed(String text) {
        return Traces.read(text, options("n=1x256:memory=1T:gpus=16", Width.CPUS));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        pbs-select.log             | CPUS  | 8 2 16 1 8    | 3000  | slots from exec_host for 5 jobs
        pbs-select.log             | NODES | 2 2 2 1 2     | 3000  | slots from exec_host for 5 jobs
        pbs-chunks.log             | NODES | 2 1 2         | 1800  | slots from exec_host for 3 jobs
        pbs-rerun.log              | CPUS  | 1 1 1 1 1     | 13200 | has #2
        pbs-rerun-twice-logged.log | CPUS  | 1 1 1         | 3300  | skipped 1 row: an exact repeat
        sacct-tres-only.txt        | CPUS  | 16 8 32 4 1   | 3000  | slots from AllocTRES for 5 jobs
        sacct-no-jobid.txt         | CPUS  | 16 8 32 4 1   | 3000  | slots from NCPUS for 5 jobs
        sacct-bad-count.txt        | CPUS  | 2             | 600   | skipped 2 rows: cannot be a job; the first is on line 2, column 4 (NCPUS)
        sacct-cut-tres.txt         | GPUS  | 1 8           | 1200  | line 5, column 6 (AllocTRES): its resources are cut short
        sacct-cut-tres.txt         | GPUS  | 1 8           | 1200  | skipped 1 row: used no GPU
        sacct-no-width.txt         | CPUS  | 1 1           | 1200  | the log gives no widths
        sacct-banner.json          | CPUS  | 4 4           | 1200  | above line 2
        swf-heading.swf            | CPUS  | 16 8 32 4 1   | 3000  | above line 2
        csv-zero-slots.csv         | CPUS  | 4 2 1 8       | 2400  | skipped 1 row: never ran
        """)
    void eachFileGivesItsRightResult(String file, Width width, String slots, long seconds, String note)
            throws IOException {
        Trace trace = Traces.read(text(file), options("n=4x64", width));

        assertThat(held(trace)).isEqualTo(slots);
        assertThat(IntStream.range(0, trace.workload().size())
                        .mapToLong(job -> trace.workload().actual(job, 0))
                        .sum())
                .isEqualTo(seconds * 1_000_000);
        assertThat(trace.notes()).anyMatch(each -> each.contains(note));
    }

    @Test
    void aTotalIsNamedAsSuch() {
        assertThatThrownBy(() -> Traces.read(text("csv-total-wide.csv"), Traces.on("n=2x8")))
                .hasMessageContainingAll("line 4", "total")
                .hasMessageNotContaining("wider");
        assertThatThrownBy(() -> Traces.read("job,release,time\na,0,5\nb,1,7\nTotal,1,12\n", Traces.on("n=2")))
                .hasMessageContainingAll("line 4", "total of the rows above");
        assertThat(Traces.jobs(Traces.read("job,release,time\na,0,5\nsum,1,7\n", Traces.on("n=2"))))
                .hasSize(2);
    }

    @Test
    void aJobThatGotNoNodeNeverStarted() throws IOException {
        Trace trace = Traces.read(text("never-allocated.sacct"), Traces.on("n=1"));
        assertThat(Traces.jobs(trace)).containsExactly("1 0 1 60/60");
        assertThat(trace.notes()).anyMatch(note -> note.contains("never started"));
    }

    @Test
    void dayNumbersAreReadOnlyOnceTheirUnitIsSettled() throws IOException {
        String days = text("day-numbers.csv");
        assertThatThrownBy(() -> Traces.read(days, Traces.on("n=1")))
                .hasMessageContainingAll("line 2", "--date-unit days");
        assertThatThrownBy(() -> Traces.read("release,start,end\n0,46082.5,46082.75\n", Traces.on("n=1")))
                .hasMessageContainingAll("(start)", "--date-unit days");
        assertThat(Traces.jobs(Traces.read(days, in(TraceOptions.DateUnit.DAYS))))
                .containsExactly("a 0 1 120/120", "b 29.981 1 30/30", "c 1123259.961 1 1500/1500");
        assertThat(Traces.jobs(Traces.read(days, in(TraceOptions.DateUnit.SECONDS))))
                .startsWith("a 46082.416667 1 120/120");
    }

    private static TraceOptions in(TraceOptions.DateUnit unit) {
        return new TraceOptions(
                Machines.parse("n=1"),
                null,
                Map.of(),
                TraceOptions.Estimates.TRACE,
                null,
                null,
                null,
                unit,
                ZoneOffset.UTC,
                Width.CPUS,
                false,
                false,
                false);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        exec_host=a/0-3,6+b/0-1 Resource_List.nodes=1                     | 7
        exec_host=h/0*0 Resource_List.ncpus=48                            | 48
        exec_host=gpu-1/0*4+gpu-2/1*2 Resource_List.ncpus=1               | 6
        Resource_List.nodes=2:ppn=8:gpus=1+n7:ppn=4#shared Resource_List.pmem=1gb | 20/20480/2
        Resource_List.select=2:ncpus=8:mem=4gb:ngpus=1+mem=1gb            | 17/9216/2
        exec_host=a/0-15 Resource_List.nodes=1 Resource_List.procs=16     | 16
        Resource_List.nodes=1:ppn=2 Resource_List.procs=4                 | 6
        exec_host=a/0 exec_gpus=a-gpu/0+a-gpu/1 Resource_List.vmem=2gb    | 1/2048/2
            exec_host=a/0-27 Resource_List.nodect=1:ppn=24:gpu=4:fast | 28/0/4
            Resource_List.nodes=1:ppn=2 Resource_List.gpu=2 Resource_List.neednodes=1:ppn=2:gpus=1 | 2/0/2
            exec_vnode=(a:ncpus=8:ngpus=1:mem=1gb)+(b[0]:ncpus=1+b[1]:ncpus=2:ngpus=2) | 11/1024/3
            exec_host=a/0 resources_used.mem=2048kb | 1/2/0
        """)
    void pbs(String values, String held) {
        assertThat(held(packed("03/02/2026 09:10:05;E;1.h;ctime=1 start=5 end=9 " + values + "\n")))
                .isEqualTo(held);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        NCPUS|ReqCPUS;      0|3;                 CPUS;  3; from ReqCPUS
        NNodes|CPUTimeRAW;  1|4800;              CPUS;  8; from CPUTimeRAW
        NodeList;           g[01-03,7],r[1-2]n1; NODES; 6; from NodeList
        AllocTRES|ReqTRES;  |cpu=2,node=1;       CPUS;  2; from ReqTRES
        NNodes|ReqGRES; 8|gpu:2; GPUS; 16; from ReqGRES
        NNodes|ReqGRES; 3|gpu; GPUS; 3; from ReqGRES
        NNodes|ReqGRES; 1|mic:2,gpu:V100; GPUS; 1; from ReqGRES
        NNodes|ReqGRES; 2|PER_NODE:gpu:k80:2; GPUS; 4; from ReqGRES
        NNodes|ReqGRES; 2|PER_JOB:gpu:3; GPUS; 3; from ReqGRES
        """)
    void slurm(String fields, String values, Width width, String held, String note) {
        Trace trace = Traces.read(
                "JobID|Submit|Elapsed|" + fields + "\n1|1772442000|10:00|" + values + "\n", options("n=1x64", width));

        assertThat(held(trace)).isEqualTo(held);
        assertThat(trace.notes()).anyMatch(each -> each.contains(note));
    }

    @Test
    void aSlurmLogThatWouldBeMisreadIsRefused() {
        assertThatThrownBy(() -> Traces.read(
                        "JobID|Submit|Elapsed|NNodes\n1|1772442000|10:00|4\n", options("n=1x64", Width.CPUS)))
                .hasMessageContaining("give --width nodes");
        assertThatThrownBy(() -> Traces.read(
                        "JobName|Submit|Elapsed|State\nfit|1772442000|10:00|COMPLETED\nbatch|1772442000|10:00|COMPLETED\n",
                        options("n=1x64", Width.CPUS)))
                .hasMessageContaining("no JobID to tell them from jobs");
    }

    @Test
    void aPbsRunWhoseNodeNeverReportedHeldItFromStartToEnd() {
        assertThat(Traces.jobs(
                        packed("03/02/2026 09:10:05;E;1.h;ctime=1 start=5 end=9 resources_used.walltime=00:00:00\n")))
                .containsExactly("1.h 0 1 4/4");
    }

    @Test
    void aSlurmJobsStateSaysWhetherItHasEnded() {
        Trace trace = packed("""
                JobID|Submit|Start|End|Elapsed|NCPUS|State
                1|1772442000|1772442000|Unknown|10:00|2|COMPLETED
                2|1772442000|1772442000|1772449000|10:00|3|RUNNING
                3|1772442000|1772442000|1772442600|10:00|4|REQUEUED
                3|1772442600|1772442700|1772443300|10:00||COMPLETED
                4|1772442000|None|1772442600|00:00|5|CANCELLED by 7
                """);

        assertThat(held(trace)).isEqualTo("2 4 1");
        assertThat(trace.fields().get("slots")).isEqualTo(Map.of("NCPUS", 2L, "none", 1L));
        assertThat(trace.skipped()).isEqualTo(Map.of("still running", 1L, "never started", 1L));
    }

    private static String lsf(
            String job, int processors, long start, String asked, String hosts, String command, String rest) {
        return "\"JOB_FINISH\" \"10.1\" 1772442700 " + job + " 7 0 " + processors + " 1772442000 0 0 " + start
                + " \"wren\" \"q\" \"" + asked + "\"" + " \"\"".repeat(8) + " 1 \"wish\" " + hosts
                + " 64 1.0 \"fit[3]\" \"" + command + "\"" + USAGE + " \"\" \"default\" 0 1 \"\" " + rest + "\n";
    }

    private static String lsfLog() {
        return lsf(
                        "1",
                        1,
                        1772442100,
                        "rusage[mem=1024] span[ptile=2]",
                        "4 \"a\" \"a\" \"b\" \"b\"",
                        "echo \"\"x\"\" y",
                        "\"\" 0 9 0")
                + "\"JOB_RESIZE\" \"10.1\" 1772442700 1\n"
                + lsf(
                        "2",
                        32,
                        1772442100,
                        "",
                        "2 \"16*a\" \"16*b\"",
                        "one\ntwo",
                        "\"\" 3 9 0 \"\" 0 3600 0 2048 \"select[type == any] order[r15s] rusage[mem=2G/job:ngpus_physical=2.00] \"")
                + lsf("2", 1, 1772442400, "", "1 \"a\"", "", "4 3072 0")
                + lsf("3", 8, 0, "", "0", "", "\"\" 0 0 0");
    }

    private static String sgeLog() {
        return "# Version: 8.1.9\n#\n"
                + SGE.formatted(
                        1,
                        "1772442000:1772442100:1772442700",
                        600,
                        "4:0",
                        "-l h_rt=1:00:00,h_vmem=2G,gpu=1 -pe smp 4",
                        "NONE")
                + SGE.formatted(1, "0:1772442100:1772442700", 600, "4:0", "-pe smp 4", "1.n2")
                + SGE.formatted(
                        2,
                        "1772442000000:1772442100000:1772442400500",
                        "300.500",
                        "8:3",
                        "-l mem_free=1G,gpus=0.25,h_rt=INFINITY",
                        "NONE")
                + SGE.formatted(3, "1772442000:0:0", 0, "1:0", "NONE", "NONE");
    }

    @Test
    void lsfsAccounting() {
        Trace trace = packed(lsfLog());

        assertThat(Traces.jobs(trace)).containsExactly("1 0 1 600/600", "2[3] 0 1 3600/600", "2[4] 0 1 300/300");
        assertThat(held(trace)).isEqualTo("4/2048/0 32/2048/4 1/3/0");
        assertThat(trace.workload().job(1).traits().kind()).isEqualTo("fit");
        assertThat(trace.skipped()).isEqualTo(Map.of("never started", 1L, "a record other than a run's end", 1L));
        assertThat(held(Traces.read(lsfLog(), options("n=1x8", Width.NODES)))).isEqualTo("2 2 1");
    }

    @Test
    void gridEnginesAccounting() {
        Trace trace = packed(sgeLog());

        assertThat(Traces.jobs(trace)).containsExactly("1 0 1 3600/600", "2.3 0 1 300.5/300.5");
        assertThat(held(trace)).isEqualTo("4/8192/1 8/8192/2");
        assertThat(trace.skipped()).hasSize(2);
        Trace lines = packed("""
                {"job_number":4,"task_number":0,"start_time":1772442100000000,"end_time":1772442100250000,"owner":"o","slots":2,"submission_time":1772442000000000,"category":"-l gpu=2","usage":{"usage":{"maxvmem":1048576.0}}}
                """);
        assertThat(Traces.jobs(lines)).containsExactly("4 0 1 0.25/0.25");
        assertThat(held(lines)).isEqualTo("2/1/2");
    }

    static List<String> logs() throws IOException {
        return List.of(
                lsfLog(),
                sgeLog(),
                text("pbs-select.log"),
                text("sacct-tres-only.txt"),
                text("swf-heading.swf"),
                text("sacct-banner.json"),
                text("buy-wider.csv"),
                "{\"release\": 0, \"time\": 5}\n");
    }

    @ParameterizedTest
    @MethodSource("logs")
    void lineEndsAMarkABannerAndAFenceChangeNothing(String log) {
        Trace plain = packed(log);

        for (String variant : List.of(
                log.replace("\n", "\r\n"),
                log.replace("\n", "\r"),
                "\ufeff" + log,
                "Welcome to the cluster!\n\n[ada@head ~]$ cat log\n" + log,
                "```text\n" + log.strip() + "\n```\n")) {
            Trace trace = packed(variant);
            assertThat(List.of(Traces.jobs(trace), held(trace), trace.skipped()))
                    .isEqualTo(List.of(Traces.jobs(plain), held(plain), plain.skipped()));
        }
    }

    @Test
    void aRowOfUnitsAndJsonOfManyLinesAreNamed() {
        assertThatThrownBy(() -> packed("job,release,time\n,s,min\na,0,5\n"))
                .hasMessageContaining("line 2: it looks like a row of units");
        assertThat(packed("JobID|Submit|Elapsed\nid|date|hh:mm:ss\n1|1772442000|10:00\n")
                        .notes())
                .anyMatch(note -> note.contains("line 2: it looks like a row of units"));
        assertThatThrownBy(() -> packed("{\"a\":\n".repeat(3000))).hasMessageContaining("nested too deeply");
        assertThatThrownBy(() -> packed("{\n \"release\": 0,\n \"time\": 5\n}\n"))
                .hasMessageContaining("one job on each");
    }
}
