package dev.shunter.cli.traces;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import java.util.List;
import org.junit.jupiter.api.Test;

class CompareIT extends ProcessTest {
    @Test
    void ranksTenRulesAboveTheBoundAndAgreesWithSimulate() {
        JsonNode comparison = shunter("compare --json --bound-time 0.5s " + MACHINES, EXAMPLE)
                .exits(0)
                .json();
        List<Double> flows = comparison.get("policies").findValues("weighted_mean_flow_time").stream()
                .map(JsonNode::asDouble)
                .toList();
        assertThat(flows)
                .hasSize(10)
                .isSorted()
                .contains(shunter("simulate --json --policy tight " + MACHINES, EXAMPLE)
                        .exits(0)
                        .json()
                        .get("weighted_mean_flow_time")
                        .asDouble());
        JsonNode bound = comparison.get("lower_bound");
        assertThat(bound.get("weighted_mean_flow_time").asDouble())
                .isBetween(bound.at("/floor/weighted_mean_flow_time").asDouble(), flows.get(0));
        assertThat(comparison.findValues("dual_fitting_ratio")).hasSize(2).allMatch(ratio -> ratio.asDouble() < 7.216);
    }

    @Test
    void neitherSimulateNorCompareLoadsAKafkaClass() {
        write("t.jsonl", "{\"release\": 0, \"time\": {\"m\": 1}}\n");
        for (String command : List.of("simulate", "compare")) {
            environment.put("SHUNTER_JAVA_OPTS", "-Xlog:class+load:file=" + command + ".classes");
            shunter(command + " t.jsonl --json").exits(0);
            assertThat(read(command + ".classes"))
                    .contains("dev.shunter.scheduler.Pool ")
                    .doesNotContain("org.apache.kafka", " kafka.");
        }
    }

    @Test
    void aFigureThatComesOfPaddedLimitsSaysSo() {
        String padded = Child.ROOT
                .resolve("producer-sim/src/test/resources/logs/sacct-padded-limits.txt")
                .toString();
        assertThat(shunter("simulate --machines n=4", padded).exits(0).out())
                .contains("stood idle", "--policy auto", "--estimates exact");
        assertThat(shunter("simulate --machines n=4 --estimates exact", padded)
                        .exits(0)
                        .out())
                .doesNotContain("stood idle");
    }
}
