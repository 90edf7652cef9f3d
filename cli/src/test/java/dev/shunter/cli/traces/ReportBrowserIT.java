package dev.shunter.cli.traces;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Browser;
import dev.shunter.cli.testing.ProcessTest;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("browser")
class ReportBrowserIT extends ProcessTest {
    private static final String PICTURE = "return document.querySelector('#gantt canvas').toDataURL()";

    @Test
    void namesThatLookLikeMarkupShowAsText() {
        write("<b>.csv", "job,release,time:</script><!--\n<script>,0,10\n</script><img src=x onerror=alert(1)>,1,5\n");
        shunter("compare <b>.csv --report r.html").exits(0);
        try (Browser browser = new Browser()) {
            browser.open(directory.resolve("r.html").toUri().toString());
            browser.shows("#waits", "</script><img src=x onerror=alert(1)>");
            assertThat(browser.text("#waits")).contains("<script>", "</script><!---1");
            assertThat(browser.text("h1")).endsWith("<b>.csv");
            assertThat(browser.script(
                            "return document.images.length + performance.getEntriesByType('resource').length"))
                    .isEqualTo(0L);
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    @Test
    void twoHundredThousandJobsCanBeSearchedAndZoomed() throws IOException {
        shunter("generate --jobs 200000 --machines a=100@2,b=100 --load 1.05 --burstiness 20 --out t.csv")
                .exits(0);
        environment.put("SHUNTER_JAVA_OPTS", "-Xmx1g");
        JsonNode best = shunter("compare t.csv --machines a=100,b=100 --bound-time 1s --json --report r.html")
                .exits(0)
                .json()
                .get("policies")
                .get(0);
        try (Browser browser = new Browser()) {
            browser.open(directory.resolve("r.html").toUri().toString());
            browser.shows("#waits-title", best.get("policy").asText());
            browser.screenshot("report-phone", 390);
            browser.screenshot("report", 1280);
            Set<Object> pictures = new HashSet<>(List.of(browser.script(PICTURE)));
            browser.find("#zoom-in").click();
            pictures.add(browser.script(PICTURE));
            browser.find("#policies button:last-child").click();
            pictures.add(browser.script(PICTURE));
            browser.find("#job").sendKeys("j199999\n");
            browser.shows("#found", "j199999: ");
            pictures.add(browser.script(PICTURE));
            assertThat(pictures).hasSize(4);
            String underLast = browser.text("#found");
            browser.find("#policies button:first-child").click();
            String underFirst = browser.text("#found");
            browser.find("#job").sendKeys("\n");
            assertThat(underFirst).isEqualTo(browser.text("#found")).isNotEqualTo(underLast);
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    @Test
    void aPlanPlotsWaitAgainstMachinesAdded() throws IOException {
        write(
                "t.csv",
                shunter("generate --jobs 3000 --machines v100=4@3,k80=4 --load 1.4 --owners 4")
                        .exits(0)
                        .out());
        JsonNode plan = shunter(
                        "plan t.csv --machines v100=4,k80=4 --try v100=8 --try k80=10 --try <b>=2@2.5:like=v100 --load 1.2 --target p95-wait=2m --json --report r.html")
                .exits(0)
                .json();
        try (Browser browser = new Browser()) {
            browser.open(directory.resolve("r.html").toUri().toString());
            browser.shows("#sentences", "v100=" + plan.at("/target/classes/0/fewest") + " is the fewest");
            assertThat(browser.text("#fleets")).contains("<b>=2@2.5:like=v100");
            browser.screenshot("plan-phone", 390);
            browser.screenshot("plan", 1280);
            String picture = "return document.querySelector('#chart canvas').toDataURL()";
            Object waits = browser.script(picture);

            browser.press("#figures", "", "Mean flow");

            browser.shows("#owners-note", "Mean flow");
            assertThat(browser.script(picture)).isNotEqualTo(waits);
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    @Test
    void aWideJobShowsOnAllItsMachines() throws IOException {
        shunter("generate --jobs 300 --machines a=2x4,b=1x8 --kinds 5 --slots 1,2,4 --out t.csv")
                .exits(0);
        shunter("compare t.csv --machines a=2x4,b=1x8 --bound-time 1s --report r.html")
                .exits(0);
        long slots = read("t.csv")
                .lines()
                .skip(1)
                .mapToLong(row -> Long.parseLong(row.split(",", -1)[6]))
                .sum();
        try (Browser browser = new Browser()) {
            browser.open(directory.resolve("r.html").toUri().toString());
            browser.shows("#waits", "-1-");
            assertThat(browser.text("#ranking")).contains("auto", "backfill").doesNotContain("paper");
            assertThat(browser.script("return gantt.bars.row.length")).isEqualTo(slots);
            browser.screenshot("report-wide", 1280);
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    @Test
    void aJobThatWasStoppedShowsEachRunAndWhy() throws IOException {
        write("t.csv", "job,release,time,resumable\nfirst,0,100,false\nlong,1,5000,true\nshort,2000,300,false\n");
        shunter("compare t.csv --machines m=1 --oldest-share 0 --bound-time 1s --report r.html")
                .exits(0)
                .says("auto made 1 stop. The bounds are for schedules that never stop a job");

        try (Browser browser = new Browser()) {
            browser.open(directory.resolve("r.html").toUri().toString());
            browser.shows("#waits-title", "auto");
            assertThat(browser.text("#verdict")).contains("never stop a job");
            assertThat(browser.script("return [gantt.bars.start[1], gantt.bars.start[3], gantt.bars.end[3]].join()"))
                    .isEqualTo("2420,100,2120");
            assertThat(browser.script("return gantt.bars.describe(3)"))
                    .asString()
                    .endsWith("was stopped to make room for job short");
            browser.screenshot("report-stops", 1280);
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }
}
