package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Outcome;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class WorkersIT extends LiveTest {
    private static final OpenPool SHORT_LEASE = new OpenPool("p", null, null, null, List.of(), 3_000_000L, null);

    @Test
    @Tag("extended")
    void aThousandJobsOnTwoClassesEachRunOnce() {
        serve("");
        worker("--class cpu --slots 4");
        worker("--class gpu --slots 3");
        write(
                "jobs.jsonl",
                IntStream.range(0, 1000)
                        .mapToObj(i -> "{\"job\":\"j" + i + "\",\"time\":"
                                + List.of("{\"cpu\":0.02}", "{\"gpu\":0.02}", "{\"cpu\":0.03,\"gpu\":0.01}")
                                        .get(i % 3) + "}\n")
                        .collect(Collectors.joining()));
        List<String> ids = client("submit --pool p --file jobs.jsonl --wait")
                .exits(0)
                .out()
                .lines()
                .toList();
        assertThat(ids).hasSize(1000).doesNotHaveDuplicates();
        assertThat(runs().stream().map(run -> run.replaceFirst(" .*", ""))).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(log.awaitCount(1000, Completion.class, any -> true))
                .hasSize(1000)
                .extracting(Completion::getMachineClass)
                .contains("cpu", "gpu");
        log.assertNoGapOrRepeat();

        assertThat(client("submit --pool p --file jobs.jsonl --wait").exits(0).err())
                .contains("duplicate");
        assertThat(runs()).hasSize(1000);
    }

    @Test
    void aKilledWorkerLosesNoJobAndItsSuccessorRunsNoOldOrder() {
        serve("");
        send(SHORT_LEASE, job("done"));
        Child doomed = worker("--class cpu --name node");
        completionOf("done");
        send(job("running", "hold", "go"), job("queued"));
        await().until(() -> runs().size() == 2);
        doomed.close();
        log.awaitOne(MachineChange.class, change -> change.getChange().equals("lost"));
        write("go", "");
        worker("--class cpu --name node");
        assertThat(completionOf("running").getAttempt()).isEqualTo(2);
        completionOf("queued");
        assertThat(runs())
                .containsExactlyInAnyOrder("done 1 node-1", "running 1 node-1", "running 2 node-1", "queued 1 node-1");
    }

    @Test
    @Tag("extended")
    void aWorkerPausedPastItsLeaseCausesNoSecondFinalEvent() {
        serve("");
        send(SHORT_LEASE, job("a", "hold", "go"));
        Child paused = worker("--class cpu --name paused");
        await().until(() -> runs().size() == 1);
        Child other = worker("--class cpu --name other");
        paused.signal("STOP");
        write("go", "");
        assertThat(completionOf("a").getMachine()).isEqualTo("other-1");
        other.signal("TERM").exits(0);
        paused.signal("CONT").says("Job a attempt 1");
        send(job("b"));
        assertThat(completionOf("b").getMachine()).isEqualTo("paused-1");
        assertThat(log.of(Completion.class)).extracting(Completion::getJob).containsExactly("a", "b");
    }

    @Test
    void onSigtermAWorkerFinishesWhatRunsAndHandsBackTheRest() {
        serve("");
        Child leaving = worker("--class cpu --name leaving");
        send(job("running", "hold", "go"), job("queued"));
        await().until(() -> runs().size() == 1);
        leaving.signal("TERM");
        log.awaitOne(Hold.class, hold -> hold.getJob().equals("queued"));
        assertThat(client("status").exits(0).out()).containsPattern("leaving-1 +cpu +draining +0 +running");
        write("go", "");
        leaving.exits(0);
        assertThat(completionOf("running").getOutcome()).isEqualTo(Outcome.SUCCEEDED);

        Child drained = worker("--class cpu --slots 2 --name next");
        assertThat(completionOf("queued").getAttempt()).isEqualTo(1);
        assertThat(client("pool drain p nobody").exits(1).err()).contains("no slot 'nobody'");
        client("pool drain p next").exits(0).says("next-1").says("next-2");
        drained.exits(0);
    }

    @Test
    void argumentsArriveAsTypedAndFailuresAreRetriedAndReported() {
        serve("");
        environment.put("LC_ALL", "C");
        worker("--class cpu");
        client(
                        "submit --pool p --time cpu=1s --id ../odd --wait",
                        "args",
                        "$(touch x); y",
                        "",
                        "@job.sh",
                        "--wait",
                        "*",
                        "a\"b'\nc")
                .exits(0);
        assertThat(read("shunter-logs/p/%2E.%2Fodd.1.log"))
                .isEqualTo("[$(touch x); y]\n[]\n[@job.sh]\n[--wait]\n[*]\n[a\"b'\nc]\n");
        assertThat(directory.resolve("x")).doesNotExist();
        send(job("unicode", "args", "größe ✓"));
        assertThat(completionOf("unicode").getOutput()).isEqualTo("[größe ✓]\n");

        client("submit --pool p --time cpu=1s --retries 1 --wait", "flaky", "2").exits(0);
        String failing = "submit --pool p --time cpu=1s --retries 1 --id failing --wait";
        assertThat(client(failing, "flaky", "9").exits(1).err()).contains("| attempt 2", "failed with exit status 3");
        assertThat(client(failing, "flaky", "9").exits(1).err()).contains("duplicate", "failed with exit status 3");
        JsonNode status = client("status --job failing --json").exits(0).json();
        assertThat(status.get("state").asText()).isEqualTo("failed");
        assertThat(status.findValuesAsText("type"))
                .containsExactly("assignment", "start", "requeue", "assignment", "start", "completion", "rejection");
        Child different = client("submit --pool p --time cpu=1s --id unicode --wait", "flaky", "9")
                .exits(1);
        assertThat(different.err()).contains("a different job has that id", "differs in args");
        assertThat(different.out()).isEmpty();
    }

    @Test
    void cancellingAndTimeLimitsEndTheWholeFamily() {
        serve("");
        Child worker = worker("--class cpu");
        send(job("running", "family", "pids"), job("waiting"));
        await().until(() -> read("pids").lines().count() == 2);
        client("cancel --pool p waiting running").exits(0);
        assertThat(completionOf("waiting").getStart()).isNull();
        assertThat(completionOf("running").getOutcome()).isEqualTo(Outcome.CANCELLED);
        assertThat(client("cancel --pool p running mistyped").exits(1).err()).contains("no unfinished job");
        assertThat(client("status --pool p --job mistyped").exits(1).err()).contains("there is no job");
        assertThat(client("submit --pool p --time cpu=1s --time-limit 1s --wait", "family", "pids")
                        .exits(1)
                        .err())
                .contains("timed out");
        assertThat(read("pids").lines()).hasSize(4).allSatisfy(pid -> await().until(() -> hasEnded(pid)));

        assertThat(client("submit --pool p --time tpu=1s --id held").exits(0).err())
                .contains("no worker that is present");
        client("pool close p").exits(0);
        assertThat(completionOf("held").getOutcome()).isEqualTo(Outcome.CANCELLED);
        worker.exits(0);
    }
}
