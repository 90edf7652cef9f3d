package dev.shunter.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.shunter.api.jobs.JobSpec;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.trace.formats.Formats;
import dev.shunter.trace.formats.Submissions;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Kinds, sizes, owners, slots and classes, in each format. */
class TraitsTest {
    private static final String SACCT = """
            JobID|User|JobName|Submit|Elapsed|NCPUS|NNodes|AllocTRES
            1|ann|fit|2026-01-01T00:00:00|00:10:00|32|2|cpu=32,gres/gpu:a100=4,gres/gpu=4,gres/gpumem=80G
            2|bob|prep|2026-01-01T00:00:00|00:10:00|1K|16|cpu=1024,mem=8G
            """;

    @Test
    void aCsvGivesThemAll() {
        Job job = read(
                        "release,time,kind,size,owner,slots,classes\n0,5,fit,\"1,500.5\",ann,2,b c\n",
                        "a=1x2,b=1x2,c=4",
                        options -> options)
                .workload()
                .job(0);
        assertThat(job.traits()).isEqualTo(Traits.of("fit", 1500.5, "ann", 2));
        assertThat(Stream.of("a", "b", "c").filter(job.times()::allows)).containsExactly("b");
    }

    @Test
    void withNoWorkersEveryJobTakesOneMachine() {
        Trace trace = read(SACCT, "node=4", options -> options);
        assertThat(trace.workload().isPacked()).isFalse();
        assertThat(trace.notes()).anyMatch(note -> note.contains("2 of 2 jobs used more than one processor"));
    }

    @Test
    void cellsThatRelease1IgnoredAreErrorsOnlyWhereTheyMatter() {
        String csv = "release,time,size,slots,site,classes\n0,5,large,many,x,10\n";
        assertThat(read(csv, "a=1", options -> options).workload().size()).isEqualTo(1);
        assertThatThrownBy(() -> read(csv, "a=1x2", options -> options))
                .hasMessageContaining("column 4 (slots): 'many' is not a number");
        assertThatThrownBy(() -> read(csv, "a=1", with(TraceOptions.Estimates.NONE, TraceOptions.Width.CPUS, false)))
                .hasMessageContaining("column 3 (size)");
    }

    @Test
    void aTraceWithOnlyActualTimesIsLeftToBeLearnt() {
        for (String trace : List.of(
                "release,actual:a\n0,5\n",
                "release,time:a,actual:a\n0,,5\n",
                "{\"release\":0,\"actual\":{\"a\":5}}\n")) {
            RunTimes times =
                    read(trace, "a=1", options -> options).workload().job(0).times();
            assertThat(List.of(times.expected("a"), times.actual("a"))).containsExactly(RunTimes.UNKNOWN, 5_000_000L);
        }
    }

    @ParameterizedTest
    @CsvSource({"CPUS, 32, 1024", "NODES, 2, 16", "GPUS, 4,"})
    void sacctsWidthIsWhatTheUserChooses(TraceOptions.Width width, int first, Integer second) {
        Workload workload = read(SACCT, "node=1x1024", with(TraceOptions.Estimates.TRACE, width, false))
                .workload();
        assertThat(workload.job(0).traits()).isEqualTo(Traits.of("fit", 1, "ann", first));
        assertThat(workload.size() == 1 ? null : workload.slots(1)).isEqualTo(second);
    }

    @Test
    void swfGivesUserExecutableAndProcessors() {
        Workload workload = read(
                        "1 0 0 10 4 -1 -1 4 60 -1 1 7 1 3 -1 -1 -1 -1\n2 0 0 10 1 -1 -1 1 60 -1 1 -1 1 -1 -1 -1 -1 -1\n",
                        "node=1x4",
                        options -> options)
                .workload();
        assertThat(List.of(workload.job(0).traits(), workload.job(1).traits()))
                .containsExactly(Traits.of("7/3", 1, "7", 4), Traits.PLAIN);
    }

    @Test
    void jobsWiderThanAnyWorkerAreCountedAndMayBeSkipped() {
        assertThatThrownBy(() -> read(SACCT, "node=4x64", options -> options))
                .hasMessageContaining("1 of 2 jobs are wider")
                .hasMessageContaining("line 3, needs 1024 slots where the widest has 64")
                .hasMessageContaining("--skip-wide");
        assertThat(read(SACCT, "node=4x64", with(TraceOptions.Estimates.TRACE, TraceOptions.Width.CPUS, true))
                        .skipped())
                .isEqualTo(Map.of("wider than any worker", 1L));
    }

    @Test
    void jobsToSubmitNeedNoTimes() {
        List<JobSpec> jobs = Submissions.read(
                        new ByteArrayInputStream(
                                "job,kind,size,slots,classes,time\na,fit,7,2,gpu;tpu,\nb,,,,,5s\n".getBytes(UTF_8)),
                        "t",
                        "p",
                        TraceOptions.on(null))
                .jobs();
        assertThat(jobs)
                .extracting(
                        job -> job.scheduling().kind(),
                        job -> job.scheduling().size(),
                        job -> job.needs().slots(),
                        job -> job.needs().classes(),
                        job -> job.scheduling().time())
                .containsExactly(
                        tuple("fit", 7.0, 2, List.of("gpu", "tpu"), null),
                        tuple(null, 1.0, 1, List.of(), Duration.ofSeconds(5)));
    }

    private static UnaryOperator<TraceOptions> with(
            TraceOptions.Estimates estimates, TraceOptions.Width width, boolean skipWide) {
        return old -> new TraceOptions(
                old.machines(),
                null,
                Map.of(),
                estimates,
                null,
                null,
                null,
                null,
                old.zone(),
                width,
                skipWide,
                false,
                false);
    }

    private static Trace read(String text, String machines, UnaryOperator<TraceOptions> options) {
        return Formats.read(
                new ByteArrayInputStream(text.getBytes(UTF_8)),
                "t",
                options.apply(TraceOptions.on(Machines.parse(machines))));
    }
}
