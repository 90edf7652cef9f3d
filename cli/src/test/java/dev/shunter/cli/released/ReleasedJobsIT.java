package dev.shunter.cli.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.cli.testing.Web;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Rejection;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Arrays, dependencies, reruns, learnt times and output, as a release left them and as its commands see them. */
@Tag("released")
class ReleasedJobsIT extends LiveTest {
    /** What changes by the moment, and with it the widths of columns. */
    private static final Pattern AGES = Pattern.compile("\"(age|run_time)\":[\\d.]+|\\s+[\\d.]+[sm](?= )");

    private static final List<String> VIEWS = List.of(
            "jobs --json",
            "jobs --state ended",
            "estimates --json",
            "estimates",
            "logs done",
            "logs again",
            "status --job again",
            "status --job again --json",
            "status --job half --json",
            "status --job half");

    /** What this release says besides, of unfinished jobs. */
    private static final Pattern ADDED =
            Pattern.compile("(?m),\"hold\":false|,\"expected_(start|end|array_end)\":[^,}]*|^Expected end: .*\n");

    private String submitter;
    private String worker;

    static Stream<Arguments> releasesWithAndWithout() {
        return Release.fromSecond()
                .flatMap(release -> Stream.of(Arguments.of(release, false), Arguments.of(release, true)));
    }

    @ParameterizedTest
    @MethodSource("releasesWithAndWithout")
    void theDirectoryOfAKilledServeOpensWholeForTheReleasesCommandsWorkersAndAccessFiles(
            Release release, boolean listen) throws IOException {
        Build released = release.build();
        int port = freePort();
        String serve =
                "serve --http-port 0 --partitions 2 --kafka-port " + port + (listen ? " --listen localhost" : "");
        Child old = shunter(released, serve).says("ready");
        submitter = listen ? handOut("submitter") : " --bootstrap-server localhost:" + port;
        worker = listen ? handOut("worker") : submitter;
        environment.put("SHUNTER_POOL", "p");
        run(released, "pool open p --lease 5m").exits(0);
        Child oldWorker = shunter(released, "worker --class cpu --name old" + worker + " -- ./job.sh")
                .says("Joined");
        run(released, "submit --id done --array 1-3 --wait", "task").exits(0);
        run(released, "submit --id again --wait", "flaky", "3").exits(1);
        run(released, "rerun --wait again").exits(1);
        write("gates", "job.sh\njob.sh\ngo\ngo\n");
        run(released, "submit --id half --each-line gates --time 1h", "hold").exits(0);
        await().until(() -> runs().contains("half.3 1 old-1"));
        run(released, "submit --id report --after half,done", "args", "größe").exits(0);
        run(released, "submit --id doomed --after report").exits(0);
        await().until(() -> run(released, "status").exits(0).out().matches("(?s).*open +1 +1 +1 +2 +5 +2 +0.*"));
        Map<String, String> before = views(released);
        String status = view(released, "status");
        assertThat(before.get("logs done")).contains("==> done.3 <==\ntask 3\n");
        assertThat(before.get("estimates")).containsPattern("done +cpu .* 3");

        old.close();
        Child upgraded = shunter(serve + (listen ? "" : " --no-auth")).says("ready");

        assertThat(views(released)).as("the old commands").isEqualTo(before);
        assertThat(views(Build.CURRENT)).as("the new commands").isEqualTo(before);
        assertThat(view(Build.CURRENT, "status")).isEqualTo(status);
        if (listen) {
            assertThat(Web.of(upgraded)
                            .get(
                                    "api/pools",
                                    "Authorization",
                                    "Bearer " + read("token").strip())
                            .statusCode())
                    .isEqualTo(200);
        }
        run(released, "submit --id done --array 1-3", "task").exits(0).says("3 had been submitted before");
        run(released, "submit --id again", "other").exits(1).says("differs in args");
        run(released, "reweight --weight 2 half").exits(0).says("1 waiting job");
        run(released, "cancel doomed").exits(0);
        write("go", "");
        run(released, "wait half report").exits(0).says("4 of 4 jobs succeeded");
        assertThat(run(released, "logs report").exits(0).out()).isEqualTo("[größe]\n");
        run(released, "rerun --failed --wait again").exits(0);
        run(Build.CURRENT, "submit --id more --kind done --after done --wait").exits(0);
        assertThat(run(Build.CURRENT, "status --job more").exits(0).out()).contains("learnt from 3 runs of its kind");
        run(released, "pool drain p old").exits(0);
        oldWorker.exits(0);
        assertThat(runs())
                .map(line -> line.replace(" old-1", ""))
                .containsExactly(
                        "done.1 1",
                        "done.2 1",
                        "done.3 1",
                        "again 1",
                        "again 2",
                        "half.1 1",
                        "half.2 1",
                        "half.3 1",
                        "half.4 1",
                        "report 1",
                        "again 3",
                        "more 1");
    }

    /** Before this release's first start nothing knows how far the inputs were read, and after it the store does. */
    @ParameterizedTest
    @MethodSource("releasesWithAndWithout")
    void itsFinishedJobsStayFinishedThoughTheOffsetsAreLost(Release release, boolean afterFirstStart) {
        cluster = TestKafka.newCluster();
        String flags = "--partitions 1 --duplicate-window 1s";
        Child old = client(release.build(), "serve --http-port 0 " + flags).says("ready");
        Child oldWorker = client(release.build(), "worker --pool p --class cpu", "./job.sh")
                .says("Joined");
        client(release.build(), "submit --pool p --array 1-4 --wait").exits(0);
        oldWorker.signal("TERM").exits(0);
        await().until(() -> !client("status").exits(0).out().contains("idle"));
        old.signal("TERM").exits(0);
        if (afterFirstStart) {
            serve(flags).signal("TERM").exits(0);
        }
        send(job("meanwhile"));

        TestKafka.forgetOffsets(cluster);
        Child upgraded = serve(flags);
        worker("--class cpu");

        completionOf("meanwhile");
        assertThat(runs()).hasSize(5);
        assertThat(log.of(Completion.class)).hasSize(5);
        assertThat(log.of(Rejection.class))
                .allMatch(rejection -> rejection.getReason().equals("unknown_worker"));
        assertThat(upgraded.err().contains("taken as read")).isEqualTo(!afterFirstStart && release.number() == 2);
    }

    /** A copy, as on another computer, since serve writes its own afresh. */
    private String handOut(String role) throws IOException {
        write("token", read("shunter-data/access/dashboard-token"));
        return " --config "
                + Files.copy(
                        directory.resolve("shunter-data/access/" + role + ".properties"),
                        directory.resolve(role + ".properties"));
    }

    private Child run(Build build, String line, String... arguments) {
        return shunter(build, line + submitter + (arguments.length > 0 ? " --" : ""), arguments);
    }

    private Map<String, String> views(Build build) {
        Map<String, String> views = new TreeMap<>();
        VIEWS.forEach(command -> views.put(command, view(build, command)));
        return views;
    }

    /** Release 2's tables have MACHINE in their headings where these have SLOT, the releases' sentences give costs, and status has gained headings. */
    private String view(Build build, String command) {
        return AGES.matcher(ADDED.matcher(run(build, command).exits(0).out()).replaceAll(""))
                .replaceAll("")
                .replaceAll(" +", " ")
                .replaceAll(" at cost [^;]*", "")
                .replaceAll(" RUNS:| GPUS GPU CAP", "")
                .replace(" MACHINE", " SLOT");
    }
}
