package dev.shunter.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.shunter.api.JobQuery;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Launch;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * A plain {@code serve} and a worker keep their data, and the jobs their output, on an ext4 image. A copy of the image that is taken
 * with no sync has only what had reached the disk. {@code -Dcuts=20} asks for more cuts.
 */
@Tag("extended")
@EnabledIfSystemProperty(named = "user.name", matches = "root")
class PowerCutIT extends ProcessTest {

    private static final int CUTS = Integer.getInteger("cuts", 3);

    private final Random random = new Random(Long.getLong("cuts.seed", 1));
    private final int port = freePort();
    private final Set<String> printed = new HashSet<>();

    /** For each job that was recorded as ended before a cut, how often it had run. */
    private final Map<String, Long> ended = new HashMap<>();

    private Path image;
    private Path disk;
    private boolean mounted;

    @Test
    void noPrintedJobIsLostAndNoEndedJobRunsAgainOrLosesItsOutput() throws IOException {
        image = directory.resolve("image");
        disk = Files.createDirectory(directory.resolve("disk"));
        system("truncate", "-s", "400M", image.toString());
        system("mkfs.ext4", "-q", "-E", "lazy_itable_init=0,lazy_journal_init=0", image.toString());
        assumeTrue(Files.exists(Path.of("/dev/loop-control")), "no image can be mounted here");
        for (int cut = 0; cut < CUTS; cut++) {
            List<Child> processes = boot();
            try (ShunterClient client = HttpShunterClient.connect(directory.resolve("api.sock"))) {
                assertThat(jobs(client).keySet()).as("after %d cuts", cut).containsAll(printed);
                load(client, cut, processes);
            }
            system("cp", "--sparse=always", image.toString(), image + ".cut");
            unmount();
            Files.move(Path.of(image + ".cut"), image, StandardCopyOption.REPLACE_EXISTING);
        }
        boot();
        try (ShunterClient client = HttpShunterClient.connect(directory.resolve("api.sock"))) {
            assertThat(jobs(client).keySet()).containsAll(printed);
            await().until(() -> jobs(client).values().stream().allMatch(JobState.SUCCEEDED::equals));
        }
        Map<String, Long> runs = runs();
        assertThat(ended)
                .hasSizeGreaterThan(CUTS)
                .allSatisfy((job, count) -> assertThat(runs.get(job)).as(job).isEqualTo(count));
        assertThat(printed)
                .allSatisfy(job -> assertThat(read("disk/out/" + job)).contains("result of " + job));
        System.out.printf(
                "%d cuts: %d printed jobs, %d recorded as ended before a cut%n", CUTS, printed.size(), ended.size());
    }

    /** With so long an interval, the journal is committed only when a process asks for that. */
    private List<Child> boot() {
        system("mount", "-o", "loop,commit=600", image.toString(), disk.toString());
        mounted = true;
        Child serve = shunter("serve --data-dir disk/data --socket api.sock --http-port 0 --kafka-port " + port);
        Child worker =
                shunter("worker --pool p --name w --slots 3 --log-dir disk/logs --bootstrap-server localhost:" + port);
        return List.of(serve.says("ready"), worker.says("Joined"));
    }

    /** Submits and watches without a pause, and stops the processes at some moment of that. */
    private void load(ShunterClient client, int cut, List<Child> processes) {
        int before = ended.size();
        int more = 5 + random.nextInt(40);
        Set<String> seenEnded = new HashSet<>();
        long deadline = System.nanoTime() + Child.PATIENCE.toNanos();
        for (int i = 0; seenEnded.size() < before + more; i++) {
            assertThat(System.nanoTime() - deadline).isNegative();
            String id = cut + "-" + i;
            Launch launch = Launch.builder()
                    .arguments(List.of("sh", "-c", "echo $0 >>runs; echo result of $0", id))
                    .directory(directory.toString())
                    .output("disk/out/%j")
                    .build();
            JobSpec job = JobSpec.builder("p").id(id).launch(launch).build();
            assertThat(client.submit(Submission.of(job), SubmitListener.NONE).accepted())
                    .isEqualTo(1);
            printed.add(id);
            jobs(client).forEach((each, state) -> {
                if (state == JobState.SUCCEEDED) {
                    seenEnded.add(each);
                }
            });
        }
        system(
                "sh",
                "-c",
                "kill -s STOP $0 $1",
                Long.toString(processes.get(0).pid()),
                Long.toString(processes.get(1).pid()));
        Map<String, Long> runs = runs();
        seenEnded.forEach(job -> ended.putIfAbsent(job, runs.get(job)));
    }

    private static Map<String, JobState> jobs(ShunterClient client) {
        Map<String, JobState> states = new HashMap<>();
        client.jobs(JobQuery.builder().build(), job -> states.put(job.id(), job.state()));
        return states;
    }

    /** That file is on another disk, and so has every run. */
    private Map<String, Long> runs() {
        return read("runs").lines().collect(Collectors.groupingBy(job -> job, Collectors.counting()));
    }

    @AfterEach
    void unmount() {
        endChildren();
        if (mounted) {
            system("umount", "--lazy", disk.toString());
        }
        mounted = false;
    }
}
