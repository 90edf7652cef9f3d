package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.schemas.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Real workers and real memory. The GPUs are those of a stand-in for nvidia-smi. */
@EnabledOnOs(OS.LINUX)
class ResourcesIT extends LiveTest {
    /** Fills a shell's memory with so many megabytes, forks so many times, and waits for the file go. */
    private static final String FILL = """
            #!/bin/sh
            text=$(head -c "$1"000000 /dev/zero | tr '\\0' x)
            await() { n=0; while [ ! -e go ] && [ $((n += 1)) -lt 1200 ]; do sleep 0.1; done; }
            for child in $(seq "$2"); do await & done
            : > "$SHUNTER_JOB.full"
            await
            wait
            """;

    @Test
    void aJobThatPassesItsMemoryIsEndedAndOneThatOnlySharesPagesIsNot() {
        serve("");
        client("worker --pool p --class cpu --slots 3 --memory 2G").says("and 2G of memory");

        assertOnlyTheGreedyJobIsEnded();

        assertThat(client("jobs --pool p --state ended").exits(0).out())
                .containsPattern("greedy +failed .* [\\d.]+M/40M +137 .*ran out of memory")
                .containsPattern("modest +succeeded .* [\\d.]+/1 +[\\d.]+M/200M");
        client("rerun --pool p --memory 1G --wait greedy").exits(0);
        await().untilAsserted(
                        () -> assertThat(client("estimates --pool p").exits(0).out())
                                .containsPattern("MEMORY USED/ASKED\\nfill +[\\d.]+/1 +[\\d.]+M/1G"));
        assertThat(client("status").exits(0).out())
                .containsPattern("cpu +3 +memory 0/2G")
                .doesNotContain("SET ASIDE");
    }

    /** It needs root, and makes a group inside its own, which version 2 does not allow. */
    @Test
    @Tag("extended")
    void theKernelDoesTheSameInAControlGroup() throws IOException {
        Matcher own = Pattern.compile("(?m)^\\d+:memory:(.*)$").matcher(Child.read(Path.of("/proc/self/cgroup")));
        assumeTrue(own.find() && Files.isWritable(Path.of("/sys/fs/cgroup/memory" + own.group(1))));
        Path group = Files.createTempDirectory(Path.of("/sys/fs/cgroup/memory" + own.group(1)), "shunter-test");
        serve("");
        Child worker = client("worker --pool p --class cpu --slots 3 --cgroup " + group)
                .says("Joined");
        try {
            assertOnlyTheGreedyJobIsEnded();

            assertThat(completionOf("greedy").getOutput()).contains("it reached 40M, and had asked for 40M");
            assertThat(client("run --pool p --memory 50M", "cat", "/proc/self/cgroup")
                            .exits(0)
                            .out())
                    .contains(group.getFileName() + "/shunter-job-");
        } finally {
            write("go", "");
            worker.signal("TERM").exits(0);
            Files.delete(group);
        }
    }

    private void assertOnlyTheGreedyJobIsEnded() {
        assertThat(write("fill", FILL).toFile().setExecutable(true)).isTrue();
        client("submit --pool p --id modest --memory 200M", "./fill", "30", "12")
                .exits(0);
        await().until(() -> Files.exists(directory.resolve("modest.full")));

        assertThat(client("submit --pool p --id greedy --memory 40M --wait", "./fill", "100", "0")
                        .exits(1)
                        .err())
                .containsPattern("ran out of memory: it reached [\\d.]+M, and had asked for 40M");

        write("go", "");
        assertThat(completionOf("modest").getOutcome()).isEqualTo(Outcome.SUCCEEDED);
        JsonNode modest =
                client("jobs --pool p --state succeeded --json").exits(0).json();
        assertThat(modest.get("peak_memory").asLong()).isBetween(30_000_000L, 200L << 20);
        assertThat(modest.get("cpu_time").asDouble()).isPositive();
    }

    @Test
    @Tag("extended")
    void eachJobSeesOnlyItsOwnGpusThroughACrashOfTheRouter() {
        Child router = serve("");
        assertThat(write(
                                "nvidia-smi",
                                "#!/bin/sh\nfor i in 0 1 2 3 4; do echo \"GPU $i: Stand-in (UUID: GPU-$i)\"; done\n")
                        .toFile()
                        .setExecutable(true))
                .isTrue();
        environment.put("PATH", directory + ":" + System.getenv("PATH"));
        environment.put("CUDA_VISIBLE_DEVICES", "4,1,3");
        client("worker --pool p --class gpu --slots 8 --resource licence=1").says("3 GPUs, 1 of licence");
        String show =
                "echo \"[$CUDA_VISIBLE_DEVICES] $OMP_NUM_THREADS\" > $SHUNTER_JOB.saw; exec ./job.sh hold $SHUNTER_JOB.go";
        submit("--id two --slots 3 --gpus 2 --resource licence=1", show).exits(0);
        submit("--id none --env OMP_NUM_THREADS=7 --env CUDA_VISIBLE_DEVICES=4", show)
                .exits(0);
        assertThat(submit("--id large --gpus 4", show).exits(0).err())
                .contains("a worker with 4 GPUs; the most that one has is 3 GPUs");
        await().until(() -> runs().size() == 2);
        assertThat(client("jobs --pool p").exits(0).out())
                .containsPattern("large +held .*the most that one has is 3 GPUs");

        router.close();
        serve("");
        submit("--id licensed --gpus 1 --resource licence=1 --time 1h", show).exits(0);
        client("update --pool p --gpus 2 large").exits(0);
        assertThat(runs()).hasSize(2);
        write("two.go", "");
        await().until(() -> runs().size() == 4);

        assertThat(read("two.saw") + read("none.saw")).isEqualTo("[4,1] 3\n[] 7\n");
        assertThat((read("large.saw") + read("licensed.saw"))
                        .replaceAll("[^\\[]*\\[(.*)].*\\s*", "$1,")
                        .split(","))
                .containsExactlyInAnyOrder("4", "1", "3");
        Stream.of("none", "large", "licensed").forEach(job -> write(job + ".go", ""));
    }

    private Child submit(String options, String line) {
        return shunter("submit --pool p " + options + TestKafka.flags(cluster) + "-c", line);
    }
}
