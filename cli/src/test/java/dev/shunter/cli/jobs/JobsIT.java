package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Arrays, lists, output and reruns, as a user has them. */
class JobsIT extends LiveTest {
    @Test
    void aSweepsFailuresAreListedAndRunAgainAndNoOtherRunsTwice() {
        serve("");
        worker("--class cpu --slots 3");
        worker("--class gpu --slots 2");
        List<String> failing =
                IntStream.rangeClosed(1, 8).mapToObj(i -> "sweep." + 25 * i).toList();

        assertThat(client("submit --pool p --id sweep --array 1-200", "task", "mended")
                        .exits(0)
                        .out())
                .isEqualTo("sweep\n");
        Child report = client("submit --pool p --id report --after sweep --wait");
        assertThat(client("logs --pool p sweep.17 --follow").exits(0).out()).isEqualTo("task 17\n");
        client("wait --pool p sweep").exits(1).says("192 of 200 jobs succeeded, 8 failed");
        report.exits(1).says("it was to come after others");
        environment.put("SHUNTER_POOL", "p");
        assertThat(client("jobs --state failed --json").exits(0).jsonLines())
                .allMatch(job -> job.get("exit_status").asInt() == 7
                        && job.get("kind").asText().equals("sweep"))
                .extracting(job -> job.get("job").asText())
                .containsExactlyInAnyOrderElementsOf(failing);
        write("mended", "");
        client("rerun report").exits(1).says("comes after 'sweep', which has not succeeded");
        client("rerun --failed report sweep").exits(0).says("running 9 jobs again");
        client("wait sweep report").exits(0);

        client("rerun --failed sweep").exits(0).says("running 0 jobs again");
        client("submit --id sweep --array 1-200", "task", "mended").exits(0).says("200 had been submitted before");
        assertThat(runs().stream().map(run -> run.substring(0, run.lastIndexOf(' '))))
                .containsExactlyInAnyOrderElementsOf(Stream.of(
                                IntStream.rangeClosed(1, 200).mapToObj(i -> "sweep." + i + " 1"),
                                failing.stream().map(job -> job + " 2"),
                                Stream.of("report 2"))
                        .flatMap(runs -> runs)
                        .toList());
        assertThat(client("logs sweep").exits(0).out())
                .contains("==> sweep.25, attempt 2 <==\ntask 25\n")
                .hasLineCount(400);
        assertThat(log.awaitCount(210, Completion.class, any -> true)).hasSize(210);
        log.assertNoGapOrRepeat();
    }

    @Test
    @Tag("extended")
    void outputComesWhileAJobRunsUnchangedAndWithinItsLimit() throws IOException {
        serve("");
        worker("--class cpu --slots 2 --publish-limit 300K");
        worker("--class quiet --publish-limit 0");
        environment.put("SHUNTER_POOL", "p");
        byte[] noise = new byte[2_000_000];
        new Random(1).nextBytes(noise);
        Files.write(directory.resolve("noise"), noise);
        Files.write(directory.resolve("bytes"), Arrays.copyOf(noise, 200_000));
        write("escapes", "größe\u001b[2J\rover\n");

        client("submit --class cpu --id binary", "show", "bytes", "hold", "go").exits(0);
        Child follower = client("logs binary --follow");
        await().until(() -> follower.bytes().length == 200_000);
        assertThat(client("logs binary").exits(0).bytes()).isEqualTo(Arrays.copyOf(noise, 200_000));
        assertThat(follower.isAlive()).isTrue();
        write("go", "");
        assertThat(follower.exits(0).bytes()).isEqualTo(Arrays.copyOf(noise, 200_000));

        client("submit --class cpu --id noisy --wait", "show", "noise").exits(0);
        assertThat(client("logs noisy").exits(0).bytes()).isEqualTo(noise);

        client("submit --class quiet --id private --wait", "show", "escapes").exits(0);
        environment.put("SHUNTER_JAVA_OPTS", "-Dshunter.terminal=true");
        assertThat(client("logs private").exits(0).out()).isEqualTo("größe\\u001b[2J\nover\n");
        client("submit --class quiet --id quiet --array 1-2 --wait", "task").exits(0);
        assertThat(client("logs quiet").exits(0).out()).contains("==> quiet.2 <==\ntask 2\n");
        client("submit --class cpu --id loud --array 1 --wait", "show", "noise").exits(0);
        environment.remove("SHUNTER_JAVA_OPTS");
        assertThat(client("logs loud").exits(0).bytes()).endsWith(noise);
        Files.delete(directory.resolve("shunter-logs/p/noisy.1.log"));
        assertThat(client("logs noisy").exits(1).says("lacks 1,692,800 bytes").bytes())
                .startsWith(Arrays.copyOf(noise, 1000))
                .endsWith(Arrays.copyOfRange(noise, noise.length - 1000, noise.length));
        client(Build.CURRENT.behind("sh", "-c", "exec \"$@\" >/dev/full", "-"), "logs binary")
                .exits(1)
                .says("could not be written");
        client("jobs binary missing").exits(1).says("no job or array 'missing'");
        assertThat(client("logs missing").exits(1).err()).contains("has no job or array 'missing'");
    }

    @Test
    @Tag("extended")
    void waitingJobsOutliveTheirEventsAndACrashAndCanBeSteered() {
        Child router = serve("--partitions 1");
        worker("--class cpu");
        environment.put("SHUNTER_POOL", "p");
        write("lines", "one two\n\n$(three)\n");
        write("jobs.csv", "job,owner,args\ncsv,b,\"args 'x y' z\"\n");
        client("submit --id first", "hold", "go").exits(0);
        client("submit --id typo --owner a --class gpu").exits(0).says("the classes in pool 'p' are cpu");
        client("submit --pool q").exits(0).says("the pools that have some are p (cpu)");
        client("submit --id lines --each-line lines --after first", "args").exits(0);
        client("submit --file jobs.csv").exits(0);
        client("submit --id many --array 1-30000 --class gpu").exits(0);
        client("submit --after nothing --array 1-5").exits(1).says("knows no job or array");
        client("submit --array 0-1000000").exits(2).says("1000000 jobs at most");

        Topic.EVENTS.forEach(topic -> cluster.await(cluster.admin()
                .deleteRecords(Map.of(new TopicPartition(cluster.name(topic), 0), RecordsToDelete.beforeOffset(-1)))
                .all()));
        router.close();
        serve("--data-dir other");

        await().untilAsserted(() -> assertThat(
                        client("jobs").exits(0).says("30,003 held").out())
                .containsPattern("first +running .* hold go")
                .containsPattern("typo +held +a .* needs a worker of class gpu")
                .containsPattern("lines.3 +held .* args \\$\\(three\\) +comes after first")
                .containsPattern("csv +queued +b .* waits for room on class cpu"));
        assertThat(client("jobs many --json").exits(0).out()).hasLineCount(30_000);
        client("wait first --timeout 1s").exits(1).says("the time is up");
        client("reweight --weight 5 lines csv")
                .exits(0)
                .says("2 waiting jobs of the array lines")
                .says("job csv the weight 5");
        client("reweight --weight 5 first").exits(1).says("has started");
        client("cancel --owner a").exits(0).says("cancelling 1 job");
        client("submit --id last --array 1-2 --after many").exits(0);
        client("reweight --weight 2 last.1").exits(0);
        client("status --job last.1").exits(0).says("its weight is now 2");
        client("cancel many last").exits(0).says("cancelling 30,000 jobs of the array many");
        client("submit --after many").exits(0).says("cancelled at once");
        client("wait many").exits(1).says("30,000 cancelled");
        write("go", "");
        client("wait first lines csv").exits(0);
        assertThat(client("logs lines.1").exits(0).out()).isEqualTo("[one two]\n");
        assertThat(client("logs csv").exits(0).out()).isEqualTo("[x y]\n[z]\n");
        client("cancel --all").exits(1).says("no such unfinished job");
    }

    @Test
    @Tag("extended")
    void aRerunOrAnArrayThatWasCutOffCanBeRepeated() {
        Child router = serve("--partitions 1");
        worker("--class cpu");
        environment.put("SHUNTER_POOL", "p");
        client("submit --id j --wait", "flaky", "9").exits(1);

        long before = arrivals();
        router.signal("STOP");
        Child lost = client("rerun --failed j");
        await().until(() -> arrivals() > before);
        lost.close();
        router.signal("CONT");
        log.awaitOne(Completion.class, end -> end.getAttempt() == 2);
        client("rerun --failed j").exits(0).says("running 0 jobs again; 1 had been sent by an earlier try");
        assertThat(runs()).hasSize(2);
        client("rerun --failed j --wait").exits(1);
        assertThat(runs()).hasSize(3);

        client("pool open small --max-jobs 100000").exits(0);
        String submit = "submit --pool small --id big --array 1-100000";
        Child cut = client(submit);
        await().pollInterval(Duration.ofMillis(10)).until(() -> arrivals() > before + 1000);
        cut.close();
        client("reweight --pool small --weight 2 big").exits(0);
        client(submit).exits(0).says("had been submitted before");
        client("jobs --pool small").exits(0).says("100,000 held");
        client("submit --pool small --array 1-2").exits(2).says("nothing was submitted");
    }

    private long arrivals() {
        TopicPartition partition = new TopicPartition(cluster.name(Topic.ARRIVALS), 0);
        return cluster.await(cluster.admin()
                        .listOffsets(Map.of(partition, OffsetSpec.latest()))
                        .all())
                .get(partition)
                .offset();
    }
}
