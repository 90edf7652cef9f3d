package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.Web;
import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Workers and jobs that would harm the rest, as real processes. */
@Tag("extended")
class BrokenWorkersIT extends LiveTest {
    private Child shellWorker(String pool, String flags) {
        return client("worker --class cpu --pool " + pool + " " + flags, "sh", "-c")
                .says("Joined");
    }

    private Child submitAll(String pool, int jobs, String script, int retries) {
        write(pool + ".jsonl", ("{\"args\":[\"" + script + "\"],\"retries\":" + retries + "}\n").repeat(jobs));
        return client("submit --wait --pool " + pool + " --file " + pool + ".jsonl");
    }

    @Test
    void aBrokenWorkerDoesNotSwallowTheQueue() throws IOException {
        Child serve = serve("");
        List<String> pools = List.of("retries", "none", "logs");
        pools.forEach(pool -> shellWorker(pool, "--slots 4 --name good"));
        client("worker --class cpu --pool retries --name bad", "false").says("Joined");
        client("worker --class cpu --pool none --name bad", "env", "no-such-program")
                .says("Joined");
        Child unwell = shellWorker("logs", "--name bad --log-dir broken");
        FileUtils.deleteDirectory(directory.resolve("broken").toFile());
        write("broken", "");
        List<Child> submits = List.of(
                submitAll("retries", 60, "sleep 2", 2),
                submitAll("none", 60, "sleep 2", 0),
                submitAll("logs", 60, "sleep 2", 0));

        log.awaitCount(3, MachineChange.class, change -> change.getChange().equals("set_aside"));
        await().untilAsserted(() -> assertThat(client("status").exits(0).out())
                .containsPattern("none +bad-1 +cpu +set aside")
                .containsPattern("none +bad +failing +0 +\\d +it failed \\d jobs in a row")
                .containsPattern("logs +bad +unwell +0 +0 +cannot write logs in broken"));
        Web web = Web.signedIn(serve);
        await().untilAsserted(() -> assertThat(web.get("metrics").body())
                .containsPattern("shunter_worker_failures_total\\{.*pool=\"none\",worker=\"bad\"} [345]")
                .containsPattern("shunter_workers_set_aside\\{.*pool=\"logs\"} 1"));
        submits.get(0).exits(0);
        submits.get(1).exits(1);
        submits.get(2).exits(0);
        assertThat(log.awaitCount(180, Completion.class, any -> true).stream()
                        .filter(end -> end.getOutcome() == Outcome.FAILED))
                .hasSizeBetween(3, 5);

        serve.close();
        serve("");
        assertThat(client("pool resume none nobody").exits(1).err()).contains("no worker 'nobody'");
        assertThat(client("pool resume none bad").exits(0).out()).contains("worker bad resumed");
        Files.delete(directory.resolve("broken"));
        unwell.says("Well again");
        log.awaitOne(
                MachineChange.class,
                change -> change.getPool().equals("logs") && change.getChange().equals("resumed"));
    }

    @Test
    void jobsThatFailEverywhereAllEndWithNoPauseWaitedOut() {
        serve("");
        shellWorker("p", "--slots 2");
        shellWorker("p", "--slots 1");
        assertThat(submitAll("p", 200, "exit 1", 0).exits(1).err()).contains("0 of 200 jobs succeeded");
        assertThat(log.awaitCount(200, Completion.class, any -> true))
                .extracting(Completion::getMachine)
                .hasSize(200);
        assertThat(log.of(Hold.class)).isEmpty();
        await().untilAsserted(() ->
                assertThat(client("status").exits(0).out()).contains("active").doesNotContain("set aside"));
    }

    @Test
    void ofDifferentJobsThatRaceForAnIdOneIsAccepted() {
        serve("");
        List<Child> racers = IntStream.range(0, 4)
                .mapToObj(i -> client("submit --pool p --id race", "echo " + i))
                .toList();
        await().until(() -> racers.stream().noneMatch(Child::isAlive));
        assertThat(racers)
                .filteredOn(racer -> racer.out().contains("race"))
                .singleElement()
                .satisfies(winner -> winner.exits(0));
        assertThat(racers)
                .filteredOn(racer -> racer.out().isEmpty())
                .allSatisfy(loser -> loser.exits(1).says("differs in args"));
    }

    @Test
    void aJobThatKillsItsWorkerFailsAndEachSuccessorClearsUp() {
        serve("");
        send(
                job("beside", "echo $$ >> pids; exec sleep $((SHUNTER_ATTEMPT < 5 ? 300 : 1))"),
                job("killer", "sleep 1; kill -9 $PPID"));
        for (int round = 0; round < 5; round++) {
            shellWorker("p", "--slots 2 --name node").exits(137);
        }
        shellWorker("p", "--slots 2 --name node");
        assertThat(completionOf("killer").getOutput()).contains("limit of 5 on lost workers");
        assertThat(completionOf("beside").getOutcome()).isEqualTo(Outcome.SUCCEEDED);
        assertThat(read("pids").lines()).hasSize(5).allMatch(LiveTest::hasEnded);
    }

    @Test
    void whatAJobLeavesIsEndedUnlessItIsToBeKept() {
        serve("");
        Child lenient = shellWorker("p", "--log-limit 2K --keep-leftovers");
        send(job("a", "seq 100000; sleep 300 & echo $! > a"));
        assertThat(completionOf("a").getOutput())
                .contains("100000\nshunter: the job left behind 1 process(es): "
                        + read("a").strip() + " (sleep)");
        assertThat(read("shunter-logs/p/a.1.log"))
                .startsWith("1\n2\n")
                .contains("bytes are left out")
                .hasSizeLessThanOrEqualTo(2048);
        lenient.signal("TERM").exits(0);
        shellWorker("p", "");
        send(job("b", "(setsid sleep 300 & echo $! > b)"));
        assertThat(completionOf("b").getOutput()).contains("they were ended");
        assertThat(hasEnded(read("b").strip())).isTrue();
        assertThat(hasEnded(read("a").strip())).isFalse();
        ProcessHandle.of(Long.parseLong(read("a").strip())).ifPresent(ProcessHandle::destroyForcibly);

        write(
                "threads.py",
                "import ctypes, threading, time\nthreading.Thread(target=time.sleep, args=[300]).start()\nctypes.CDLL(None).pthread_exit(0)\n");
        send(job("c", "(setsid python3 threads.py & echo $! > c); sleep 300"));
        await().until(() ->
                Child.read(Path.of("/proc", read("c").strip(), "stat")).contains(") Z "));
        assertThat(hasEnded(read("c").strip())).isFalse();
        send(new CancelJob("p", "c"));
        completionOf("c");
        assertThat(hasEnded(read("c").strip())).isTrue();
    }

    @Test
    void textArrivesUnchangedInALocaleThatIsNotInstalledOrNotAtAll() {
        serve("");
        environment.putAll(Map.of("LANG", "xx_XX.UTF-8", "LC_ALL", "", "LC_CTYPE", ""));
        worker("--class cpu --log-dir 日志");
        client("submit --pool p --id größe --wait", "args", "café.txt", "数据.csv", "\uFFFD")
                .exits(0);
        assertThat(completionOf("größe").getOutput()).isEqualTo("[café.txt]\n[数据.csv]\n[\uFFFD]\n");
        assertThat(runs().get(0)).startsWith("größe 1");
        assertThat(directory.resolve("日志/p")).isNotEmptyDirectory();

        environment.put("SHUNTER_JAVA_OPTS", "-Dfile.encoding=US-ASCII");
        client("worker --pool q --class cpu", "./job.sh").says("Joined");
        Child job = client("submit --pool q --wait", "args", "数据");
        assertThat(job.says("shunter: job").err())
                .containsAnyOf("cannot be passed on in this worker's encoding", "| [数据]");
    }

    @Test
    void aWorkerThatStartsFirstWaitsForTheBrokerAndTheRouter() {
        int port = freePort();
        cluster = new Cluster("127.0.0.1:" + port, Topic.DEFAULT_PREFIX);
        Child worker = client("worker --pool p --class cpu", "./job.sh");
        Child stopped = client("worker --pool p --class cpu", "./job.sh");
        stopped.says("Waiting for").signal("TERM");
        worker.says("Waiting for").says("no Kafka broker answers");
        shunter("serve --http-port 0 --kafka-port " + port);
        worker.says("Joined");
        stopped.exits(0);
    }

    @Test
    void aRouterThatCannotRouteSaysWhy() {
        try (EmbeddedBroker broker = EmbeddedBroker.start(
                directory.resolve("kafka"),
                0,
                Uuid.randomUuid().toString(),
                Map.of("transaction.state.log.replication.factor", "3"))) {
            int port = freePort();
            Child serve = shunter("serve --http-port " + port + " --bootstrap-server " + broker.bootstrapServers());
            serve.says(
                    "Not routing: Kafka cannot create __transaction_state, since transaction.state.log.replication.factor is 3");
            HttpResponse<String> health = new Web(URI.create("http://127.0.0.1:" + port + "/")).get("healthz");
            assertThat(health.statusCode()).isEqualTo(503);
            assertThat(health.body()).contains("transaction.state.log.replication.factor");
            serve.close();
        }
    }
}
