package dev.shunter.cli.slurm.submit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.api.pools.PoolRules;
import dev.shunter.cli.slurm.model.SlurmPartition;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.cli.testing.Child;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TranslationTest {
    private static final long GIGABYTE = 1L << 30;
    private static final List<SlurmPartition> PARTITIONS = List.of(
            new SlurmPartition(
                    "empty", false, List.of(), true, PoolRules.builder().build()),
            new SlurmPartition(
                    "small",
                    false,
                    List.of(node("cpu", 2, Map.of())),
                    true,
                    PoolRules.builder().build()),
            new SlurmPartition(
                    "lab",
                    true,
                    List.of(
                            node("cpu", 64, Map.of("memory", 64 * GIGABYTE)),
                            node("A100", 16, Map.of("gpus", 4L, "licence", 2L))),
                    true,
                    PoolRules.builder().build()));

    private static SlurmPartition.Node node(String feature, int cpus, Map<String, Long> total) {
        return new SlurmPartition.Node(feature + "-host", feature, cpus, 0, false, null, total, Map.of());
    }

    private static Allocation.Place place(String line) {
        return new Allocation(JobSyntax.ofSbatch().read(List.of(line.split(" ")))).place(PARTITIONS);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "-N1-4; lab 1 0 0 []",
                "-n2 -c3 --mem-per-cpu=1G; lab 6 6 0 []",
                "--gres=gpu; lab 1 0 1 []",
                "--gres=gpu:a100:2,licence:1 --cpus-per-gpu=4 --mem-per-gpu=8G; lab 8 16 2 [A100]",
                "--gpus=a100:1 -C cpu|a100; lab 1 0 1 [A100]",
                "--ntasks-per-node=2 --gpus-per-task=2; lab 2 0 4 []",
                "--gpus=2 --ntasks-per-gpu=3; lab 6 0 2 []",
                "--exclusive; lab 64 0 0 []",
                "--exclusive --gpus-per-node=1; lab 16 0 4 []",
                "--exclusive --mem-per-cpu=2G; lab 64 64 0 []",
                "--exclusive=user --mem=0; lab 1 64 0 []",
                "-n8 -c2 --overcommit; lab 2 0 0 []",
                "-p small,lab -c4; lab 4 0 0 []",
                "-p empty -c999 -C any; empty 999 0 0 [any]"
            })
    void optionsBecomeNeeds(String line, String needs) {
        Allocation.Place place = place(line);

        assertThat(place.pool() + " " + place.needs().slots() + " "
                        + place.needs().memory() / GIGABYTE + " "
                        + place.needs().gpus() + " " + place.needs().classes())
                .isEqualTo(needs);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "-N2; Node count specification invalid",
                "-n4 --ntasks-per-node=2; runs on one computer",
                "-c65; cpu-host (cpu) with 64 CPUs, 65536M",
                "--gres=gpu:v100:1; gpu:A100:4",
                "--gres=gpu:1 -c17; Requested node configuration is not available",
                "-C v100; Invalid feature specification",
                "-p empty --exclusive; has no worker",
                "-C cpu&a100; a worker has one class",
                "--gres=gpu:a:b; Invalid generic resource",
                "-p gpu; the pools are empty, small, lab"
            })
    void whatCannotBeGivenIsRefused(String line, String message) {
        assertThatThrownBy(() -> place(line)).isInstanceOf(SlurmError.class).hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "resnet50; ''; resnet50",
                "llama-70; ''; llama-70",
                "dask-worker; ''; dask-worker",
                "nf-ALIGN_BWA_(sample_7); ''; nf-ALIGN_BWA",
                "snakejob_make_12; ''; snakejob_make",
                "snakejob.make.12.sh; ''; snakejob.make",
                "3f2b8a1e-5c4d-4e6f-8a9b-0c1d2e3f4a5b; rule_align_wildcards_s7; rule_align",
                "3f2b8a1e-5c4d-4e6f-8a9b-0c1d2e3f4a5b; '';",
                "jobee457e7008ec9f69589eef39c0aa1234; ''; job",
                "toil_job_17_sort; ''; toil_job_sort",
                "parsl.htex.block-0.1798765432.1234567; ''; parsl.htex.block"
            })
    void aKindIsTheNameLessWhatIsUnique(String name, String comment, String kind) {
        assertThat(Kinds.of(name, comment, "")).isEqualTo(kind);
    }

    @Test
    void aFaultyDirectiveIsToldWithItsLine() {
        BatchScript script = new BatchScript("job.sh", "#!/bin/sh\n\n#SBATCH -c 2\n#SBATCH --cores=2 --bogus\n");

        assertThatThrownBy(() -> script.directives(JobSyntax.ofSbatch()))
                .hasMessage("job.sh, line 4: unrecognized option '--bogus'");
    }

    @Test
    void theManualListsWhatIsIgnoredAndWhatIsRefused() {
        String manual = Child.read(Child.ROOT.resolve("docs/slurm.md"));

        assertThat(new Syntax(
                                JobSyntax.IGNORED
                                        + JobSyntax.IGNORED_BY_SRUN
                                        + JobSyntax.REFUSED
                                        + JobSyntax.REFUSED_BY_SRUN,
                                true)
                        .names())
                .filteredOn(name -> !List.of("help", "usage", "version").contains(name))
                .allSatisfy(name -> assertThat(manual).contains("`--" + name + "`"));
    }

    @Test
    void anyDirectivesAreReadOrRefusedInWords() {
        List<String> names = JobSyntax.ofSbatch().names();
        List<String> values = List.of(
                "",
                "0",
                "1",
                "2",
                "-1",
                "1-3",
                "999999999999999999999",
                "1G",
                "1:2:3",
                "gpu:a:1",
                "B:USR1@9",
                "now+1",
                "[",
                "%9j%",
                "%",
                "\\",
                "'",
                "\"",
                "#",
                ",",
                ":",
                "=",
                "|",
                " ",
                "é",
                "lab",
                "$(x)");
        Random random = new Random(1);
        int read = 0;
        for (int round = 0; round < 20_000; round++) {
            StringBuilder text = new StringBuilder();
            for (int option = random.nextInt(3); option >= 0; option--) {
                text.append("#SBATCH --")
                        .append(names.get(random.nextInt(random.nextBoolean() ? 36 : names.size())))
                        .append('=');
                random.ints(1 + random.nextInt(2), 0, values.size()).forEach(value -> text.append(values.get(value)));
                text.append('\n');
            }
            read += FuzzDirectives.translate(text.toString()) ? 1 : 0;
        }
        assertThat(read).isBetween(1000, 19_000);
    }
}
