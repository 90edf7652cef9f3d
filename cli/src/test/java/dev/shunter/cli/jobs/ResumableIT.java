package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.cli.testing.Web;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Start;
import java.nio.file.Files;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Real workers stop and move the example's counter. */
class ResumableIT extends LiveTest {
    private static final String COUNTER =
            Child.ROOT.resolve("examples/count.sh").toString();

    /** However slowly the test goes, it ends only on the fast class. */
    private static final String COUNT =
            "\"$0\" $([ $SHUNTER_CLASS = fast ] && echo $(($(cat counter.state) + 5)) || echo 9999)";

    @Test
    void aCounterIsStoppedForAShortJobAndThenMovedAndCountsEachNumberOnce() {
        Child serve = serve("");
        stopAndMove(() -> {}, "exec " + COUNT);

        assertThat(client("status --job counter").exits(0).out())
                .contains(
                        "to make room for job short, and will continue later",
                        "to move to the faster class fast",
                        "to go on from 2 earlier runs");
        await().untilAsserted(() -> assertThat(
                        Web.signedIn(serve).get("metrics").body())
                .contains("shunter_stops_total{reason=\"room\"} 1", "shunter_stops_total{reason=\"move\"} 1"));
    }

    @Test
    @Tag("extended")
    void likewiseIfTheRouterIsKilledDuringTheStop() {
        Child serve = serve("");
        // The counter exits at once, and its wrapper keeps the stop going.
        String slowToStop = "trap : TERM; " + COUNT
                + "; s=$?; [ $s = 0 ] || : > stopping; while [ $s != 0 ] && [ ! -e go ]; do sleep 0.1; done; exit $s";
        stopAndMove(
                () -> {
                    await().until(() -> Files.exists(directory.resolve("stopping")));
                    assertThat(client("jobs --pool p").exits(0).out())
                            .containsPattern("counter +running .*is being stopped to make room for job short");
                    serve.close();
                    write("go", "");
                    serve("");
                },
                slowToStop);
    }

    private void stopAndMove(Runnable duringStop, String line) {
        client("pool open p --stop-cost 0.1s").exits(0);
        client("worker --pool p --class slow --slots 1").says("Joined");
        client("submit --pool p --id counter --resumable --time slow=10m,fast=1m", "sh", "-c", line, COUNTER)
                .exits(0);
        await().until(() -> !read("counter.state").isEmpty());
        client("submit --pool p --id short --time 1s", "true").exits(0);
        duringStop.run();
        log.awaitOne(Start.class, start -> start.getAttempt() == 2);
        client("worker --pool p --class fast --slots 1").says("Joined");
        client("wait --pool p counter short").exits(0);
        completionOf("counter");

        assertThat(log.of(Start.class))
                .extracting(start -> start.getJob() + " " + start.getMachineClass())
                .containsExactly("counter slow", "short slow", "counter slow", "counter fast");
        assertThat(client("logs --pool p counter").exits(0).out().lines().filter(each -> !each.equals("Terminated")))
                .isEqualTo(IntStream.rangeClosed(
                                1, Integer.parseInt(read("counter.state").strip()))
                        .mapToObj(Integer::toString)
                        .toList());
        log.assertNoGapOrRepeat();
    }

    @Test
    void aJobThatExitsWellAfterTheSignalHasSucceededOnlyIfItSaysThatItIsDone() {
        serve("");
        Child worker = client("worker --pool p --class cpu --slots 8").says("Joined");
        String idle = "; [ -z \"$SHUNTER_RESUMED\" ] || exit 0; : > $SHUNTER_JOB.up; while :; do sleep 0.1; done";
        submit("--id saved --array 1-2 --stop-signal usr1", "trap 'exit 0' USR1" + idle);
        submit("--id done --resumable", "trap ': > $SHUNTER_DONE; exit 0' TERM" + idle);
        submit("--id deaf --resumable --stop-grace 0.3s", "trap '' TERM" + idle);
        submit("--id warned --resumable --time-limit 1m --warn-before 59.5s", "trap 'exit 0' TERM" + idle);
        submit("--id late --time-limit 2s --warn-before 1s", "trap 'exit 0' TERM" + idle);
        submit("--id itself --resumable", "[ \"$SHUNTER_RESUMED\" = 2 ] || exit 75");
        await().until(() -> Stream.of("saved.1", "saved.2", "done", "deaf", "warned")
                .allMatch(job -> Files.exists(directory.resolve(job + ".up"))));

        client("requeue --pool p saved deaf").exits(0).says("stopping 2 jobs of the array saved");
        client("update --pool p --time-limit 1s warned").exits(0);
        client("wait --pool p saved deaf warned itself late").exits(1);
        client("requeue --pool p saved").exits(1);
        worker.signal("TERM").exits(0);

        completionOf("done");
        assertThat(log.of(Completion.class))
                .extracting(end -> end.getJob() + " " + end.getOutcome() + " " + end.getAttempt())
                .containsExactlyInAnyOrder(
                        "saved.1 SUCCEEDED 2",
                        "saved.2 SUCCEEDED 2",
                        "done SUCCEEDED 1",
                        "deaf SUCCEEDED 2",
                        "warned SUCCEEDED 2",
                        "late TIMED_OUT 1",
                        "itself SUCCEEDED 3");
        assertThat(log.of(Requeue.class))
                .extracting(run -> run.getJob() + " " + run.getExitStatus())
                .contains("saved.1 0", "deaf 137", "itself 75");
    }

    @Test
    @Tag("extended")
    void aJobHearsTheSignalsThatItsWorkerIgnores() {
        serve("");
        Build deaf = Build.CURRENT.behind("sh", "-c", "trap '' HUP INT; exec \"$@\"", "-");
        client(deaf, "worker --pool p --class cpu --slots 2").says("Joined");
        // A job with a file for its output is started through a shell, and one without is not.
        submit("--id plain", "kill -s INT $$");
        submit("--id filed --output out.txt", "kill -s HUP $$");

        assertThat(Stream.of("plain", "filed").map(job -> completionOf(job).getExitStatus()))
                .containsExactly(130, 129);
    }

    private void submit(String options, String line) {
        shunter("submit --pool p " + options + TestKafka.flags(cluster) + "-c", line)
                .exits(0);
    }
}
