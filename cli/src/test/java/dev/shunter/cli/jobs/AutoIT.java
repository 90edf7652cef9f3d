package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.JobRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("extended")
class AutoIT extends LiveTest {
    /** A kind is named after the class on which it is ten times faster. */
    private static final String BY_CLASS = "if [ \"$0\" = \"$SHUNTER_CLASS\" ]; then sleep 0.06; else sleep 0.6; fi";

    private int jobs;

    @Test
    void twoKindsFindTheirClassesAndKeepThemAcrossAKill() {
        Child serve = serve("");
        for (String machineClass : List.of("x", "y")) {
            client("worker --pool p --class " + machineClass, "sh", "-c", BY_CLASS)
                    .says("Joined");
        }
        runOneAtATime(10);
        assertThat(runOneAtATime(10).values()).allMatch(right -> right >= 9);

        serve.close();
        serve("--data-dir elsewhere");
        assertThat(runOneAtATime(10).values()).allMatch(right -> right >= 9);

        await().untilAsserted(() -> {
            JsonNode learnt =
                    client("estimates --pool p --json").exits(0).json().at("/estimates/0");
            assertThat(learnt.get("kind").asText()).isEqualTo("x");
            assertThat(learnt.findValues("runs").stream()
                            .mapToInt(JsonNode::asInt)
                            .sum())
                    .isEqualTo(30);
            assertThat(learnt.at("/classes/0/time_per_unit").asDouble())
                    .isLessThan(learnt.at("/classes/1/time_per_unit").asDouble());
        });
        assertThat(client("estimates --pool p").exits(0).out()).containsPattern("y +y +0\\.\\d+ s +\\d\\d");
        assertThat(client("status --job j" + (jobs - 1)).exits(0).out())
                .containsPattern("learnt from \\d+ runs of its kind on this class");
    }

    /** For each kind, how many went to its class. */
    private Map<String, Integer> runOneAtATime(int ofEachKind) {
        Map<String, Integer> right = new HashMap<>();
        try (Publisher publisher = new Publisher(cluster)) {
            for (int i = 0; i < 2 * ofEachKind; i++) {
                String kind = i % 2 == 0 ? "x" : "y";
                String id = "j" + jobs++;
                publisher.send(JobRequest.newBuilder()
                        .setPool("p")
                        .setJob(id)
                        .setKind(kind)
                        .setArgs(List.of(kind))
                        .build());
                right.merge(kind, completionOf(id).getMachineClass().equals(kind) ? 1 : 0, Integer::sum);
            }
        }
        return right;
    }

    @Test
    void aWideJobIsToldItsSlotsAndOneThatIsTooWideIsHeld() {
        serve("--wire json");
        client("worker --pool p --class gpu --slots 4 --name node --slot-variable DEVICES", "sh", "-c")
                .says("Joined");
        client("submit --pool p --slots 2 --id first --time 1h", "while [ ! -e go ]; do sleep 0.1; done")
                .exits(0);
        client(
                        "submit --pool p --kind resnet --size 5e4 --slots 2 --class gpu --id second --wait",
                        "echo $SHUNTER_SLOTS $DEVICES")
                .exits(0)
                .says("| 2,3 2,3");
        client("submit --pool p --slots 5", "true").exits(0).says("a worker with 5 slots; the widest has 4");

        JsonNode start = client("status --job second --json").exits(0).json().at("/events/1/details");
        assertThat(start.get("machines").toString()).isEqualTo("[\"node-3\",\"node-4\"]");
        assertThat(start.get("owner").asText()).isEqualTo(System.getProperty("user.name"));
        assertThat(client("status --job first").exits(0).out())
                .contains("started on node-1 node-2", "60.0 min, as given");
        assertThat(client("status").exits(0).out()).containsPattern("p +live +auto +open +4 +1 +0 +1 +1 ");

        client("pool open old --policy adaptive").exits(0);
        assertThat(client("submit --pool old --slots 2").exits(1).err()).contains("the policy auto");
        assertThat(client("submit --pool p --slots 0").exits(2).err()).contains("slots must be from 1");
    }

    @Test
    void aReplayOfWideJobsWithNoEstimatesEqualsItsSimulation() {
        String machines = " --machines a=2x4,b=1x8,c=3 ";
        shunter("generate --jobs 1500 --load 1.1 --scv 0.3 --kinds 12 --owners 3 --slots 1,1,2,4,8 --out t.csv"
                        + machines)
                .exits(0);
        String run = " t.csv --policy auto --estimates none --oldest-share 0.2 --json" + machines + "--out ";
        cluster = TestKafka.newCluster();
        assertThat(client("replay --partitions 2" + run + "replayed.csv")
                        .exits(0)
                        .json())
                .isEqualTo(shunter("simulate" + run + "simulated.csv").exits(0).json());
        assertThat(read("replayed.csv")).contains(",a-2-1 a-2-2,").isEqualTo(read("simulated.csv"));
        assertThat(shunter("simulate t.csv --policy paper" + machines).exits(2).err())
                .contains("the policy auto");
        Child chosen = shunter("simulate t.csv --json" + machines).exits(0);
        assertThat(chosen.err()).contains("using --policy auto");
        assertThat(chosen.json().get("policy").asText()).isEqualTo("auto");
    }
}
