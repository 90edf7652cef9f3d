package dev.shunter.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Browser;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.Web;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.ReweightJob;
import dev.shunter.schemas.WorkerFault;
import dev.shunter.text.Figures;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("browser")
class DashboardBrowserIT extends LiveTest {
    private static final String HOSTILE = "<img src=x onerror=alert(1)>";
    private static final String SUCCEEDED = "#figure-succeeded";

    @Test
    void theFiguresMoveDuringAReplayAndEndAsItsSummary() throws IOException {
        shunter(
                        "generate --jobs 1500 --machines v100=4@3,p100=4@1.8,k80=4 --load 1.2 --burstiness 3 --scv 0.3 --weights 1,1,2,5 --out t.csv")
                .exits(0);
        try (Browser browser = new Browser()) {
            Child replay = shunter(
                    "replay t.csv --pool gpu-trial --policy adaptive --speed 1500 --dashboard --json " + MACHINES);
            browser.open(replay.says("dashboard: ").err().replaceFirst("(?s).*dashboard: (\\S+).*", "$1"));
            await().pollInSameThread().until(() -> succeeded(browser) > 0);
            int early = succeeded(browser);
            await().pollInSameThread().until(() -> succeeded(browser) > Math.max(early, 1000));
            browser.shows("#flow", "completions");
            browser.screenshot("replay", 1280);

            JsonNode summary = replay.says("the replay is over").json();
            browser.shows("#pool-title", "closed");
            browser.shows("#percentiles-note", "1,500 jobs");
            assertThat(succeeded(browser)).isEqualTo(summary.get("jobs").asInt());
            assertThat(browser.text("#figure-completion"))
                    .isEqualTo(Figures.number(
                                    summary.get("weighted_completion_time").asDouble()) + " s");
            assertThat(browser.text("#figure-flow"))
                    .isEqualTo(browser.script("return duration(" + summary.get("weighted_mean_flow_time") + ")"));
            summary.get("utilisation")
                    .forEach(share -> assertThat(browser.text("#classes")).contains(Figures.percent(share.asDouble())));
            for (Map.Entry<String, String> wait :
                    Map.of("p50", "median_wait", "p99", "p99_wait").entrySet()) {
                assertThat(((Number) browser.script(
                                        "return fetch('api/pool?name=gpu-trial', {headers: {Authorization: 'Bearer ' + sessionStorage.token}}).then(answer => answer.json()).then(pool => pool.wait."
                                                + wait.getKey() + ")"))
                                .doubleValue())
                        .isCloseTo(summary.get(wait.getValue()).asDouble(), withinPercentage(0.1));
            }
            assertThat(browser.consoleErrors()).isEmpty();

            replay.signal("TERM").exits(0);
            browser.shows("#problem", "Disconnected");
        }
    }

    @Test
    void itShowsWhatJobsAskedForAndUsedAndWhatWorkersHave() throws IOException {
        Web web = Web.of(serve("--no-auth"));
        client("worker --pool p --name node --class gpu --slots 8 --memory 64G --gpus 4 --resource licence=2")
                .says("Joined");
        client("submit --pool p --id done --slots 2 --memory 2G --gpus 1 --wait", "sleep", "0.5")
                .exits(0);
        client("submit --pool p --id busy --slots 4 --memory 20G --gpus 3", "./job.sh", "hold", "go")
                .exits(0);
        client("submit --pool p --id large --memory 100G", "true").exits(0);
        try (Browser browser = new Browser()) {
            browser.open(web.address().toString());
            browser.shows("#jobs", "K/2G");
            browser.find("#tab-computers").click();
            browser.shows("#workers", "20G of 64G");
            assertThat(browser.text("#workers")).contains("3 of 4", "4 cores, 3 GPUs, 20G in busy");
            browser.find("#tab-usage").click();
            browser.shows("#owners", "3 of 4");
            browser.until("document.querySelector('#held-gpus canvas')");
            browser.find("#job-id").sendKeys("large\n");
            browser.shows("#job-why", "100G of memory; the most that one has is 64G of memory");
            client("requeue --pool p busy").exits(0);
            browser.find("#job-id").sendKeys("busy\n");
            browser.shows("#job-runs", "on request");
            browser.find("#tab-events").click();
            browser.shows("#learnt", "K/2G");
            browser.until("$('gantt').chart.bars.colour.includes(Gantt.STOPPED)");
            assertThat(browser.consoleErrors()).isEmpty();
        }
        write("go", "");
    }

    @Test
    void aSmallLivePoolShowsUsersTextAsTextAndExplainsAJob() throws IOException {
        Web web = Web.of(serve("--no-auth"));
        try (Browser browser = new Browser()) {
            browser.open(web.address().toString());
            browser.shows("#view", "No pool yet");
            browser.screenshots("no-pool");
            worker("--class cpu --slots 3 --name node");
            send(job(HOSTILE, "hold", "go"), job("fine"), job("broken", "flaky", "9"), job(HOSTILE));
            browser.shows("#jobs", HOSTILE);
            browser.find("#tab-events").click();
            browser.shows("#flow", HOSTILE);
            browser.shows("#rejections", HOSTILE);
            browser.shows("#failures", "failed with exit status 3");
            send(JobRequest.newBuilder()
                    .setPool("p")
                    .setJob("wide")
                    .setKind(HOSTILE)
                    .setSlots(2)
                    .build());
            browser.shows("#learnt", HOSTILE);
            browser.until("$('gantt').chart.bars.jobs.filter(job => job === 'wide').length === 2");
            send(new Join("p", "w", "cpu", List.of("sick-1"), false), new WorkerFault("p", "w", HOSTILE));
            browser.shows("#health", "worker set aside");
            browser.find("#tab-computers").click();
            browser.shows("#workers", "Set aside: " + HOSTILE);
            browser.find("#job-id").sendKeys(HOSTILE + "\n");
            browser.shows("#job-title", "Job " + HOSTILE + ": running");
            assertThat(browser.text("#job-cost")).contains("cpu", "Expected wait");
            assertThat(browser.script("return document.images.length")).isEqualTo(0L);
            assertThat(
                            browser.script(
                                    "return performance.getEntriesByType('resource').every(entry => entry.name.startsWith(location.origin))"))
                    .isEqualTo(true);

            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    @Test
    void theJobTableFiltersPagesAndShowsUsersTextAsText() throws IOException {
        Web web = Web.of(serve("--no-auth"));
        worker("--class cpu --slots 4 --name node");
        client("submit --pool p --id sweep --owner lab --array 1-120 --wait", "task", "mended")
                .exits(1);
        write("output", HOSTILE);
        send(
                JobRequest.newBuilder()
                        .setPool("p")
                        .setJob("markup")
                        .setOwner(HOSTILE)
                        .setKind(HOSTILE)
                        .setAnyTime(1000L)
                        .setArgs(List.of("show", "output", "hold", "go", HOSTILE))
                        .build(),
                JobRequest.newBuilder()
                        .setPool("p")
                        .setJob("render")
                        .setClasses(List.of("gpu"))
                        .build(),
                JobRequest.newBuilder()
                        .setPool("p")
                        .setJob("report")
                        .setAfter(List.of("markup"))
                        .build());
        try (Browser browser = new Browser()) {
            browser.open(web.address().toString());

            browser.shows("#jobs-note", "1 to 50 of 123");
            browser.shows("#health", "jobs wait for a worker of class gpu");
            assertThat(browser.text("#arrays")).containsPattern("sweep\\s+lab\\s+116 of 120\\s+4\\s+0\\s+0");
            assertThat(browser.text("#jobs")).contains("needs a worker of class gpu", "comes after markup");
            assertThat(browser.text("#jobs tr:nth-child(2)").split(Pattern.quote(HOSTILE), -1))
                    .hasSize(3);
            assertThat(browser.text("#figure-failed")).isEqualTo("4");
            browser.shows("#jobs", "expected to take only");

            browser.find("#jobs-on").click();
            browser.shows("#jobs-note", "51 to 100 of 123");
            browser.find("#state").sendKeys("failed");
            browser.shows("#jobs-note", "1 to 4 of 4");
            assertThat(browser.text("#jobs")).contains("sweep.25", "sweep.100");
            browser.find("#array").sendKeys("other");
            browser.shows("#jobs", "No job matches");
            browser.open(web.address() + "?again");
            browser.shows("#jobs-note", "of 123");
            browser.find("#search").sendKeys("REPO");
            browser.shows("#jobs-note", "1 to 1 of 1");
            browser.open(web.address() + "#jobs?pool=p&days=dates&from=2020-01-01&to=2020-01-02&state=ended");
            browser.shows("#jobs", "No job matches");
            browser.open(web.address() + "#jobs?pool=p");
            browser.shows("#jobs-note", "of 123");
            browser.find("#owner").sendKeys(HOSTILE);
            browser.shows("#jobs-note", "1 to 1 of 1");
            browser.script("document.querySelector('#jobs a').click()");
            browser.shows("#job-output", HOSTILE);
            assertThat(browser.text("#job-arguments")).contains(HOSTILE);
            assertThat(browser.text("#job-facts")).containsSubsequence("Owner", HOSTILE, "Kind", HOSTILE);
            send(new ReweightJob("p", "render", 3_000_000L));
            browser.find("#job-id").sendKeys("render\n");
            browser.shows("#job-history", "its weight is 3");
            assertThat(browser.script("return document.images.length")).isEqualTo(0L);
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    @Test
    void twoThousandSlotsFitTheScreen() throws IOException {
        Web web = Web.of(serve("--no-auth"));
        shunter("generate --jobs 30000 --machines gpu=500@3,cpu=1500 --load 1.2 --scv 0.3 --out t.csv")
                .exits(0);
        client("replay t.csv --machines gpu=500,cpu=1500 --policy tight --speed 400");
        try (Browser browser = new Browser()) {
            browser.open(web.address().toString());
            await().pollInSameThread().until(() -> succeeded(browser) > 8000);
            browser.screenshot("2000-slots", 1280);
            browser.screenshot("2000-slots-phone", 390);
            browser.find("#tab-computers").click();
            browser.shows("#figure-cores", "of 2,000");
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    private static int succeeded(Browser browser) {
        return Integer.parseInt("0" + browser.text(SUCCEEDED).replace(",", ""));
    }
}
