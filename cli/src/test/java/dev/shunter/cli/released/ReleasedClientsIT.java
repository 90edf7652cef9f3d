package dev.shunter.cli.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.EventLog;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.Web;
import dev.shunter.client.Json;
import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The last release's commands stand for other people's programs, which speak the records that its manual describes. */
@Tag("released")
class ReleasedClientsIT extends LiveTest {

    @ParameterizedTest
    @MethodSource(Release.LATEST)
    void theyWorkAndUnderstandEveryEvent(Release release) {
        Build released = release.build();
        int port = freePort();
        cluster = new Cluster("localhost:" + port, Topic.DEFAULT_PREFIX);
        shunter("serve --no-auth --http-port 0 --kafka-port " + port).says("ready");
        log = new EventLog(cluster);
        Child watch = client(released, "watch --json").says("watching");
        Child monitor = client(released, "monitor --http-port 0");
        Child worker = client(released, "worker --pool p --class cpu --name old", "./job.sh")
                .says("Joined");

        String submit = "submit --pool p --time cpu=1s --id ";
        List<Child> commands = new ArrayList<>(List.of(watch, monitor, worker));
        commands.add(client(released, submit + "fine --wait", "args", "größe")
                .exits(0)
                .says("| [größe]"));
        commands.add(client(released, submit + "fine --wait", "args", "größe")
                .exits(0)
                .says("duplicate"));
        commands.add(client(released, submit + "flaky --retries 1 --wait", "flaky", "9")
                .exits(1)
                .says("exit status 3"));
        commands.add(client(released, submit + "running", "hold", "go").exits(0));
        commands.add(client(released, submit + "queued").exits(0));
        commands.add(client(released, "submit --pool p --time gpu=1s --id held")
                .exits(0)
                .says("no worker that is present"));
        await().untilAsserted(
                        () -> assertThat(client(released, "status").exits(0).out())
                                .containsPattern("p +live +auto +open +1 +1 +1 +1 +1 +1 +0")
                                .containsPattern("old-1 +cpu +busy +\\d +running"));
        commands.add(client(released, "cancel --pool p queued held running").exits(0));
        assertThat(completionOf("running").getOutcome()).isEqualTo(Outcome.CANCELLED);

        assertThat(client(released, "status --job flaky --json").exits(0).json().findValuesAsText("type"))
                .containsExactly("assignment", "start", "requeue", "assignment", "start", "completion");
        Web web = Web.of(monitor);
        JsonNode pool = web.awaitPool(
                "p",
                figures -> figures.at("/totals/cancelled").asInt() == 3
                        && figures.get("runs").size() == 4);
        assertThat(pool.at("/totals/accepted").asInt()).isEqualTo(5);
        assertThat(web.json("api/job?id=fine").get("state").asText()).isEqualTo("succeeded");
        assertThat(web.get("metrics").body()).contains("outcome=\"failed\",pool=\"p\"} 1.0");

        commands.add(client(released, "pool close p").exits(0));
        worker.exits(0);
        log.awaitOne(PoolChange.class, change -> change.getPhase() == Phase.CLOSED);
        assertThat(watch.says("\"phase\":\"closed\"").out().lines())
                .map(line -> line.replaceFirst(",\"details\":.*", "}"))
                .containsExactlyElementsOf(
                        log.all().stream().map(event -> Json.of(event).json()).toList());
        log.assertNoGapOrRepeat();
        assertThat(commands).allSatisfy(command -> assertThat(command.err()).doesNotContain("Skipping records"));
    }
}
