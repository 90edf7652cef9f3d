package dev.shunter.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.EventLog;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.cli.testing.Web;
import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Full disks, wrong clocks and brokers that are slow. It needs Debian's faketime, and skips the disk where it may not mount one. */
@Tag("extended")
class HostFaultsIT extends LiveTest {
    private final int port = freePort();
    private final String serve = "serve --http-port 0 --partitions 1 --kafka-port " + port;

    @BeforeEach
    void connect() {
        cluster = new Cluster("localhost:" + port, Topic.DEFAULT_PREFIX);
        environment.put("SHUNTER_POOL", "p");
    }

    @ParameterizedTest
    @CsvSource({"+2h,120 minutes ahead of,false", "+2h,120 minutes ahead of,true", "-2d,'2,880 minutes behind',false"})
    void aWorkerAndCommandsWithAWrongClockWorkAndSaySo(String offset, String note, boolean listen) throws IOException {
        shunter(serve + (listen ? " --listen localhost" : "")).says("ready");
        Build skewed = withClock("skewed", offset);
        UnaryOperator<String> as =
                role -> listen ? " --config shunter-data/access/" + role + ".properties " : TestKafka.flags(cluster);
        Child worker = shunter(skewed, "worker --class cpu" + as.apply("worker") + "-- ./job.sh")
                .says("Joined")
                .says(note);
        write(
                "jobs.jsonl",
                IntStream.range(0, 300)
                        .mapToObj(i -> "{\"job\":\"j" + i + "\",\"classes\":[\"none\"],\"after\":["
                                + (i == 0 ? "" : "\"j" + (i - 1) + "\"") + "]}\n")
                        .collect(Collectors.joining()));

        shunter(skewed, "submit --file jobs.jsonl" + as.apply("submitter"))
                .exits(0)
                .says(note);
        shunter(skewed, "submit --id done --wait" + as.apply("submitter") + "-- args one")
                .exits(0);
        shunter(skewed, "submit --id running" + as.apply("submitter") + "-- hold go")
                .exits(0);

        await().until(() -> runs().size() == 2);
        assertThat(shunter(skewed, "logs done" + as.apply("monitor")).exits(0).out())
                .isEqualTo("[one]\n");
        assertThat(shunter(skewed, "jobs --since 30m --state running,ended --json" + as.apply("monitor"))
                        .exits(0)
                        .says(note)
                        .jsonLines())
                .hasSize(2)
                .allMatch(job -> job.get("age").asDouble() > 0
                        && job.get("age").asDouble() < 600
                        && job.get("run_time").asDouble() < 600);
        write("go", "");
        worker.signal("TERM").exits(0);
    }

    @Test
    void routingGoesOnWhenTheClockStepsAndWhatIsLearntIsRight() throws IOException {
        Build stepping = withClock("head", "+0");
        Child router =
                shunter(stepping, serve + " --no-auth --duplicate-window 10m").says("ready");
        log = new EventLog(cluster);
        client(stepping, "worker --class cpu", "sleep").says("Joined");
        client("submit --id before --kind before --wait", "0").exits(0);

        write("head", "-30m\n");
        router.says("The clock has stepped back");
        assertRunsForThreeSeconds("back");
        await().until(() -> Web.of(router).get("readyz").statusCode() == 200);

        router.close();
        write("head", "-50m\n");
        shunter(stepping, serve + " --no-auth --duplicate-window 10m").says("ready");
        assertRunsForThreeSeconds("restarted");
        client("submit --id back --kind back", "3").exits(0).says("is a duplicate");
        client("submit --id before --kind before", "0").exits(0).says("is a duplicate");

        client("submit --id suspended --kind suspended", "3").exits(0);
        log.awaitOne(Start.class, start -> start.getJob().equals("suspended"));
        write("head", "+8h\n");
        completionOf("suspended");
        assertLearntThreeSeconds("suspended");
        assertThat(log.of(Requeue.class)).isEmpty();
    }

    private void assertRunsForThreeSeconds(String id) {
        send(JobRequest.newBuilder()
                .setPool("p")
                .setJob(id)
                .setKind(id)
                .setArgs(List.of("3"))
                .build());
        Completion end = completionOf(id);
        assertThat(end.getTime() - end.getStart()).isBetween(3_000_000L, 120_000_000L);
        assertLearntThreeSeconds(id);
    }

    @Test
    void jobsAreStillListedAndCountedAMonthLater() throws IOException {
        environment.put("SHUNTER_SOCKET", directory.resolve("api.sock").toString());
        Child server = shunter(serve + " --no-auth").says("ready");
        Child worker = worker("--class cpu");
        shunter("submit --id old --owner ada --wait -- flaky 2").exits(1);
        String usage = shunter("usage --json").exits(0).says("\"jobs\":1").out();
        worker.signal("TERM").exits(0);
        server.signal("TERM").exits(0);

        Build later = withClock("later", "+30d");
        shunter(later, serve + " --no-auth").says("ready");
        TestKafka.deleteEvents(cluster);

        assertThat(shunter(later, "usage --since 31d --json").exits(0).out()).isEqualTo(usage);
        assertThat(shunter(later, "usage --since 29d --json").exits(0).out()).isEmpty();
        assertThat(shunter(later, "jobs --since 90d --owner ada --state failed --json")
                        .exits(0)
                        .out())
                .contains("\"old\"");
        assertThat(shunter(later, "history --since 90d").exits(0).out()).contains("\nold,");
        shunter(later, "status --job old").exits(0).says("failed");
        // A command that reads Kafka itself has only what the topics hold, and says so.
        shunter(later, "usage --since 90d" + TestKafka.flags(cluster)).exits(0).says("the records of jobs begin at");
    }

    private void assertLearntThreeSeconds(String kind) {
        await().untilAsserted(() -> assertThat(client("estimates").exits(0).out())
                .containsPattern(kind + "(, of \\S+)? +cpu +(2\\.9\\d*|[3-9](\\.\\d+)?) s"));
    }

    /** Its wall clock is off by what the file of this name says. Its monotonic clock is true. */
    private Build withClock(String file, String offset) throws IOException {
        String library = new String(
                        new ProcessBuilder("faketime", "-m", "-f", "+0", "printenv", "LD_PRELOAD")
                                .start()
                                .getInputStream()
                                .readAllBytes(),
                        UTF_8)
                .strip();
        return Build.CURRENT.behind(
                "env",
                "LD_PRELOAD=" + library,
                "FAKETIME_TIMESTAMP_FILE=" + write(file, offset + "\n"),
                "FAKETIME_CACHE_DURATION=1",
                "FAKETIME_DONT_FAKE_MONOTONIC=1",
                "FAKETIME_FORCE_MONOTONIC_FIX=0");
    }

    @Test
    void aBrokerThatIsSlowIsNotCalledAbsent() {
        Child router = shunter(serve).says("ready").signal("STOP");
        List<Child> commands = List.of(client("submit"), client("jobs"));

        commands.forEach(command -> assertThat(command.exits(1).err())
                .contains("is there, but has not answered in time")
                .doesNotContain("start one"));
        router.signal("CONT");
    }

    @Test
    void aDiskThatFillsIsWarnedOfAndNamedAndNothingIsLost() throws IOException, InterruptedException {
        Path disk = Files.createDirectory(directory.resolve("disk"));
        Process holder = new ProcessBuilder(
                        "unshare",
                        "-m",
                        "sh",
                        "-c",
                        "mount -t tmpfs -o size=200m disk \"$0\" && echo mounted && cat",
                        disk.toString())
                .start();
        try {
            assumeTrue(holder.getInputStream().read() == 'm', "no file system may be mounted here");
            Build inside =
                    Build.CURRENT.behind("nsenter", "-m", "-t", Long.toString(holder.pid()), "--wd=" + directory);
            File mounted = new File("/proc/" + holder.pid() + "/root" + disk);
            File filler = new File(mounted, "filler");
            String start = serve + " --no-auth --data-dir " + disk.resolve("data");
            Child router = shunter(inside, start).says("ready");
            client("submit --id kept").exits(0);

            fill(filler, mounted.getUsableSpace() - (10 << 20));
            router.says("the disk of the data directory is nearly full");
            assertThat(Web.of(router).json("api/pools").get("warnings").toString())
                    .contains("nearly full");
            assertThat(Web.of(router).get("metrics").body())
                    .contains("shunter_disk_free_bytes", "shunter_disk_size_bytes");
            assertThat(Web.of(router).get("readyz").statusCode()).isEqualTo(200);

            fill(filler, mounted.getUsableSpace());
            client("submit --array 1-5000");
            assertThat(router.exits(1).err()).contains("the embedded broker has stopped: the disk is full");
            assertThat(shunter(inside, start).exits(1).err()).containsPattern("the disk is full|No space left");

            Files.delete(filler.toPath());
            shunter(inside, start).says("ready");
            assertThat(client("jobs kept").exits(0).out()).containsPattern("kept +held");
        } finally {
            holder.destroy();
            holder.waitFor();
        }
    }

    private static void fill(File file, long bytes) throws IOException {
        try (OutputStream out = new FileOutputStream(file, true)) {
            out.write(new byte[(int) bytes]);
        }
    }
}
