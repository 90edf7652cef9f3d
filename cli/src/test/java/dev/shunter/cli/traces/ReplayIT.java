package dev.shunter.cli.traces;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.EventLog;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ReplayIT extends ProcessTest {
    @Test
    void theExampleReplaysOnItsOwnBrokerAndLeavesNothingBehind() {
        Child replay = shunter("replay " + MACHINES, EXAMPLE).exits(0);
        assertThat(replay.err()).isEmpty();
        assertThat(replay.out())
                .contains("paper", "2,000", "7.216")
                .isEqualTo(shunter("simulate " + MACHINES, EXAMPLE).exits(0).out());
        assertThat(directory.resolve("tmp")).isEmptyDirectory();
    }

    @Test
    @Tag("extended")
    void twoSpeedsInARowOnOneBrokerAndSimulateWriteTheSameBytes() {
        shunter(
                        "generate --jobs 1500 --machines a=3@2,b=2 --load 1.1 --scv 0.7 --restricted 0.2 --weights 0,1,2.5 --out t.csv")
                .exits(0);
        String run = " t.csv --machines a=3,b=2 --policy tight --json --out ";
        try (Cluster cluster = TestKafka.newCluster()) {
            Child fast = shunter("replay" + run + "fast.csv" + TestKafka.flags(cluster))
                    .exits(0);
            shunter("replay" + run + "paced.csv --speed 60000" + TestKafka.flags(cluster))
                    .exits(0);
            assertThat(shunter("simulate" + run + "simulated.csv").exits(0).json())
                    .isEqualTo(fast.json());
            assertThat(read("simulated.csv"))
                    .hasLineCount(1501)
                    .isEqualTo(read("fast.csv"))
                    .isEqualTo(read("paced.csv"));
            try (EventLog log = new EventLog(cluster)) {
                log.awaitCount(2, PoolChange.class, change -> change.getPhase() == Phase.CLOSED);
                log.assertNoGapOrRepeat();
            }
        }
    }

    @Test
    void eventsFlowDuringAReplayAndCtrlCEndsItCleanly() {
        write("t.csv", "job,release,time\nsoon,0,0.3\nnever,9000,1\n");
        try (Cluster cluster = TestKafka.newCluster()) {
            Child replay = shunter("replay t.csv --machines m=1 --speed 1 --out s.csv" + TestKafka.flags(cluster));
            try (EventLog log = new EventLog(cluster)) {
                assertThat(log.awaitOne(Completion.class, any -> true).getJob()).isEqualTo("soon");
            }
            assertThat(replay.signal("TERM").exits(143).err()).isEmpty();
        }
        assertThat(directory.resolve("s.csv")).doesNotExist();
        assertThat(directory.resolve("tmp")).isEmptyDirectory();
    }

    @Test
    void theProgressBarLeavesTheTerminalAndItsSignalsAlone() {
        environment.put(
                "SHUNTER_JAVA_OPTS",
                "-XX:TieredStopAtLevel=1 -Dshunter.progress=true -Xlog:class+load:file=classes.txt");
        try (Cluster cluster = TestKafka.newCluster()) {
            Child replay = shunter("replay --partitions 1 --speed 1 " + MACHINES + TestKafka.flags(cluster), EXAMPLE)
                    .says("0/2000");

            assertThat(replay.signal("TERM").exits(143).err()).doesNotContain("\n");
        }
        assertThat(read("classes.txt")).contains("ProgressBar").doesNotContain("org.jline.terminal");
    }

    @Test
    void aSignalWhileTheBrokerStartsLeavesNothingBehind() {
        Child replay = shunter("replay --speed 1 " + MACHINES, EXAMPLE);
        await().until(() -> directory.resolve("tmp").toFile().list().length > 0);
        assertThat(replay.signal("TERM").exits(143).err()).isEmpty();
        assertThat(directory.resolve("tmp")).isEmptyDirectory();
    }

    @Test
    void aFaultyTraceIsRefusedBeforeAnythingIsPublished() {
        write("t.csv", "job,release,time:m\na,0,1\n\"\u001b[31m\",1,2\n\u001b[31mx,1,-2\n");
        try (Cluster cluster = TestKafka.newCluster()) {
            assertThat(shunter("replay t.csv" + TestKafka.flags(cluster))
                            .exits(2)
                            .err())
                    .isEqualTo("shunter: error: t.csv, line 4, column 3 (time:m): '-2' is negative\n");
            assertThat(cluster.await(cluster.admin().listTopics().names()))
                    .noneMatch(name -> name.startsWith(cluster.prefix() + "."));
        }
    }

    @Test
    void theExampleIsWhatItsDocumentedCommandGenerates() {
        String command = Child.read(Child.ROOT.resolve("examples/README.md"))
                .lines()
                .filter(line -> line.contains("./shunter generate"))
                .findFirst()
                .orElseThrow();
        assertThat(shunter(command.replace("./shunter", "").replaceFirst("--out .*", ""))
                        .exits(0)
                        .out())
                .isEqualTo(Child.read(Path.of(EXAMPLE)));
    }

    @Test
    void badUsageExitsWithTwo() {
        assertThat(shunter("simulate t.csv --policy best").exits(2).err()).contains("no policy 'best'");
        assertThat(shunter("simulate missing.csv").exits(2).err()).contains("missing.csv: there is no such file");
        assertThat(shunter("simulate --out nowhere/s.csv", EXAMPLE).exits(2).err())
                .contains("there is no directory");
        assertThat(shunter("replay --help").exits(0).out()).contains("Examples:");
    }
}
