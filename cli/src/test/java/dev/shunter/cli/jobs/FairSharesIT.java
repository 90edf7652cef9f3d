package dev.shunter.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.LiveTest;
import dev.shunter.schemas.Start;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two owners and real workers. */
@Tag("extended")
class FairSharesIT extends LiveTest {
    @Test
    void eachGetsAboutHalfOfTheStartsWhileBothWait() {
        serve("--partitions 1");
        for (String[] trial : new String[][] {{"4", "1"}, {"4", "1000"}, {"1", "1000"}}) {
            String pool = "p" + trial[0] + "-" + trial[1];
            client(
                            "submit --pool " + pool + " --id first --owner first --array 1-80 --kind nap --weight "
                                    + trial[1],
                            "0.1")
                    .exits(0);
            client("submit --pool " + pool + " --id second --owner second --array 1-20 --kind nap", "0.1")
                    .exits(0);
            assertThat(client("status --pool " + pool).exits(0).out()).containsPattern("first +0 +0 +80 +1");
            client("worker --pool " + pool + " --slots " + trial[0], "sleep");
            client("wait --pool " + pool + " second").exits(0);

            log.awaitOne(
                    Start.class,
                    start -> start.getPool().equals(pool) && start.getJob().equals("second.20"));
            List<String> starts = log.of(Start.class).stream()
                    .filter(start -> start.getPool().equals(pool))
                    .map(Start::getJob)
                    .toList();
            assertThat(20.0 / (starts.indexOf("second.20") + 1)).as(pool).isBetween(0.4, 0.6);
            assertThat(client("pool share " + pool + " --off").exits(0).out())
                    .startsWith("Pool " + pool + " has fair shares off.");
        }
    }
}
