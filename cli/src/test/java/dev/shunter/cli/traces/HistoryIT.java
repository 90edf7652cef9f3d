package dev.shunter.cli.traces;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("extended")
class HistoryIT extends ProcessTest {
    @AfterEach
    void endWhatIsUp() {
        shunter("down --now").exits(0);
    }

    @Test
    void aLiveRunsHistoryGivesItsMeanFlowTimeAgain() {
        shunter("up --slots 2 --class fast --listen 127.0.0.1").exits(0);
        shunter("worker --config data/shunter/access/worker.properties --pool main --class slow --name other --slots 1")
                .says("Joined");
        write("work", "[ $SHUNTER_CLASS = fast ] || sleep $1; sleep $1");
        Random random = new Random(1);
        write(
                "jobs.csv",
                IntStream.range(0, 45)
                        .mapToObj(job -> random.nextInt(3))
                        .map(kind -> List.of("short,ada,1,0.2", "long,bo,1,0.9", "=wide,ada,2,0.5")
                                        .get(kind)
                                        .replaceFirst(",(?=0)", ",sh work ")
                                + "\n")
                        .collect(Collectors.joining("", "kind,owner,slots,args\n", "")));
        shunter("submit --file jobs.csv --wait").exits(0);
        double live = shunter("jobs --json").exits(0).jsonLines().stream()
                .mapToDouble(job ->
                        job.get("ended_at").asDouble() - job.get("submitted_at").asDouble())
                .average()
                .orElseThrow();

        write(
                "week.csv",
                shunter("history --since 7d")
                        .exits(0)
                        .says("wrote 45 jobs")
                        .says("estimated from what the pool has learnt of the job's kind")
                        .out());

        assertThat(read("week.csv"))
                .startsWith("job,release,weight,kind,size,owner,slots,actual:fast,actual:slow,ran_on,measured\n")
                .contains(",'=wide,1,ada,2,");
        double simulated = shunter("simulate week.csv --machines fast=1x2,slow=1x1 --policy auto --fair-share --json")
                .exits(0)
                .says("are estimates")
                .json()
                .get("weighted_mean_flow_time")
                .asDouble();
        System.out.println("The mean flow time was " + live + " s live, and " + simulated + " s simulated");
        assertThat(simulated).isBetween(0.9 * live, 1.1 * live);
        shunter("plan week.csv --machines fast=1x2,slow=1x1 --try new=1x2@2:like=fast")
                .exits(0)
                .says("ada");
    }

    @Test
    void retriesRerunsAndDependenciesAreAllThere() {
        shunter("up --slots 2 --class c").exits(0);
        shunter("submit --id a --retries 1 --time 5 --memory 1G -c", "sleep 1; [ $SHUNTER_ATTEMPT != 1 ]")
                .exits(0);
        shunter("submit --id b --after a --array 1-2 --wait true").exits(0);
        shunter("submit --id never --hold true").exits(0);
        shunter("cancel never").exits(0);
        shunter("rerun --wait b.2").exits(0);

        Child history =
                shunter("history").exits(0).says("1 job had several runs").says("2 jobs waited for other jobs");

        List<String[]> rows =
                history.out().lines().map(row -> row.split(",", -1)).toList();
        assertThat(rows).extracting(row -> row[0]).containsExactlyInAnyOrder("job", "a", "b.1", "b.2", "b.2#2");
        assertThat(List.of(rows.get(0)).subList(7, 10)).containsExactly("memory", "time:c", "actual:c");
        assertThat(List.of(rows.get(1)).subList(7, 9)).containsExactly("1073741824", "5");
        assertThat(Double.parseDouble(rows.get(1)[9]))
                .isGreaterThan(2)
                .isLessThanOrEqualTo(Double.parseDouble(rows.get(2)[1]));
    }

    @Test
    void aLongerRetentionReachesTheTopicsThatExist() {
        shunter("up").exits(0);
        shunter("down").exits(0);
        shunter("up --retention 90d").exits(0);
        assertThat(read("state-home/shunter/up.log")).contains("shunter.completions now has retention.ms=7776000000");
        shunter("down").exits(0);
        shunter("up --retention 1d").exits(0);
        assertThat(read("state-home/shunter/up.log"))
                .contains("shunter.completions keeps its retention.ms of 7776000000");
    }

    @Test
    void aPlanCountsTheJobsOfAClassThatNoFleetHasAndShowsAMisspeltClass() {
        write("t.csv", "release,time:a,time:b\n0,5,\n1,,5\n");
        assertThat(shunter("plan t.csv --machines a=1 --try aa=1:like=a")
                        .exits(0)
                        .out())
                .contains("1 job that some fleet cannot run", "aa is a new class");
    }
}
