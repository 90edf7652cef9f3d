package dev.shunter.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.simulation.Workload;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceResourcesTest {
    private static final String NODES = "n=2x64:memory=512G:gpus=8";

    @Test
    void aCsvGivesMemoryGpusAndNamedResources() {
        String csv = "release,time,slots,memory,gpus,resource:licence\n0,1,8,20G,1,\n1,1,1,1.5 GiB,0,2\n2,1,1,,,\n";

        assertThat(needs(csv, NODES + ":licence=2"))
                .containsExactly("8 slots, 1 GPU and 20G of memory", "2 of licence and 1536M of memory", "");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "memory (GB)\n0,1,20",
                "Memory [MiB]\n0,1,20480",
                "memory_gb\n0,1,20",
                "memory (MB)\n0,1,20G",
                "memory\n0,1,21474836480"
            })
    void aHeadingMayNameTheUnit(String rest) {
        assertThat(needs("release,time," + rest, NODES)).containsExactly("20G of memory");
    }

    @Test
    void aResourceThatNoMachineHasDoesNotCountAndItsCellsMayHoldAnything() {
        Trace trace = Traces.read("release,time,memory,gpus\n0,1,lots,2\n", Traces.on("n=4"));

        assertThat(trace.workload().isPacked()).isFalse();
        assertThat(trace.notes()).anyMatch(note -> note.contains("1 of 1 jobs ask for gpus, which counts only if"));
    }

    @Test
    void aClassThatStatesNoMemoryHasNoLimitAndOneThatStatesNoGpusHasNone() {
        Workload workload = Traces.read(
                        "release,time,memory,gpus\n0,1,1T,\n1,1,1G,1\n", Traces.on("a=1x2@2:memory=8G:gpus=1,b=1x2"))
                .workload();

        assertThat(List.of(workload.actual(0, 0), workload.actual(0, 1), workload.actual(1, 0), workload.actual(1, 1)))
                .containsExactly(RunTimes.CANNOT_RUN, 1_000_000L, 500_000L, RunTimes.CANNOT_RUN);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "n=2x8:memroy=4G | is not a resource like", "n=2x8:memroy=4 | which no job asks for",
                        "n=2x8:gpu=8 | did you mean gpus", "n=2y8:gpus=8 | is not CLASS=COUNT",
                "n=2x8:gpus=1:gpus=2 | twice", "n=2x8:gpus=8@2 | a speed goes before",
                        "n=2x8:memory=lots | is not a size", "n=2x8: | is not a resource like",
                "n=2x8:memory=8G | line 2, needs 20G of memory where the most that one has is 8G of memory"
            })
    void aSlipInTheMachinesIsAnError(String machines, String message) {
        assertThatThrownBy(() -> needs("release,time,memory\n0,1,20G\n", machines))
                .hasMessageContaining(message);
    }

    @Test
    void aClassMayStillHaveAColonInItsName() {
        assertThat(Machines.parse("gpu:a100=2x8").classes()).containsExactly("gpu:a100");
    }

    @Test
    void sacctGivesThemInItsTresOrElseItsReqMem() {
        String log = """
                JobID|Submit|Elapsed|NCPUS|NNodes|AllocTRES|ReqMem
                1|2026-01-01T00:00:00|00:01:00|8|1|billing=8,cpu=8,gres/gpu:a100=2,gres/gpu=2,mem=62.50G,node=1|1Gc
                2|2026-01-01T00:00:01|00:01:00|4|1||2000Mc
                3|2026-01-01T00:00:02|00:01:00|4|2||16Gn
                4|2026-01-01T00:00:03|00:01:00|1|1|cpu=1,mem=500|500M
                5|2026-01-01T00:00:04|00:01:00|1|1||0?
                6|2026-01-01T00:00:05|00:01:00|1|1|billing=1+|
                """;

        assertThat(needs(log, NODES))
                .containsExactly(
                        "8 slots, 2 GPUs and 64000M of memory",
                        "4 slots and 8000M of memory",
                        "4 slots and 32G of memory",
                        "500M of memory",
                        "");
        assertThat(needs(log, "n=2x64")).hasSize(6);
    }

    @Test
    void pbsGivesThemForTheJobOrItsChunksOrItsProcesses() {
        List<String> asked = List.of(
                "ncpus=2 Resource_List.mem=4194304kb Resource_List.ngpus=1",
                "ncpus=4 Resource_List.select=2:ncpus=2:mem=8gb:ngpus=1+ncpus=0:mem=128mw",
                "nodes=1:ppn=4:gpus=2 Resource_List.pmem=512mb");
        String log = asked.stream()
                .map(job -> "01/01/2026 00:10:00;E;" + asked.indexOf(job)
                        + ".s;ctime=100 start=100 end=160 Resource_List." + job + "\n")
                .collect(Collectors.joining());

        assertThat(needs(log, NODES))
                .containsExactly(
                        "2 slots, 1 GPU and 4G of memory",
                        "4 slots, 2 GPUs and 17G of memory",
                        "4 slots, 2 GPUs and 2G of memory");
    }

    @Test
    void jsonLinesHaveTheTopicsKeys() {
        assertThat(needs(
                        "{\"release\":0,\"time\":1,\"memory\":\"20G\",\"gpus\":1,\"resources\":{\"licence\":1}}",
                        NODES + ":licence=1"))
                .containsExactly("1 GPU, 1 of licence and 20G of memory");
    }

    private static List<String> needs(String text, String machines) {
        Workload workload = Traces.read(text, Traces.on(machines)).workload();
        return IntStream.range(0, workload.size())
                .mapToObj(job -> workload.needs(job).describe())
                .toList();
    }
}
