package dev.shunter.cli.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.api.Listener;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.testing.Browser;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.InProcess;
import dev.shunter.cli.testing.TestApi;
import dev.shunter.cli.testing.Web;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("browser")
class SignInBrowserIT {
    private static final String FIT = """
case $((SHUNTER_TASK % 10)) in
0 | 1 | 2) echo loading; echo "CUDA out $(echo of) memory"; exit 1 ;;
3) echo '<img src=x>' | tr x y; exit 2 ;;
esac""";

    @Test
    void aUserSignsInAndCancelsAndRerunsOnlyTheirOwn() throws IOException {
        Awaitility.setDefaultTimeout(Child.PATIENCE);
        try (InProcess shunter = new InProcess(Duration.ofHours(1));
                Browser browser = new Browser()) {
            TestApi api = shunter.startApi();
            String token = api.add("ada", false);
            api.add("bob", false);
            ShunterClient ada = api.as("ada");
            shunter.startWorker("lab", "node", 4);
            ada.submit(
                    Submission.ofArray(job("lab", "fit", "[ -e mended ] || " + FIT), Tasks.parse("1-30"))
                            .andWait(),
                    SubmitListener.NONE);
            ada.submit(Submission.of(job("lab", "train", "sleep 600")), SubmitListener.NONE);
            api.as("bob").submit(Submission.of(job("lab", "render", "sleep 600")), SubmitListener.NONE);
            ada.submit(Submission.ofArray(job("lab", "sweep", "sleep 600"), Tasks.parse("1-5")), SubmitListener.NONE);
            // It comes first by name and by its trouble, has the most jobs, and has changed last.
            ada.submit(Submission.ofArray(job("abandoned", "old", "true"), Tasks.parse("1-100")), SubmitListener.NONE);
            await().until(() -> api.web()
                    .json("api/pools", Web.bearer(token))
                    .findValuesAsText("running")
                    .equals(List.of("0", "4")));

            browser.open(api.secureAddress());
            browser.shows("#sign-in", "paste");
            browser.find("#token").sendKeys("ada.wrong\n");
            browser.shows("#sign-in-problem", "not known");
            browser.screenshot("sign-in", 1280);
            browser.find("#token").sendKeys(token + "\n");
            browser.shows("#user", "ada");
            browser.shows("#pool-title", "lab: open");
            browser.shows("#causes", "CUDA");
            assertThat(browser.text("#causes"))
                    .containsPattern(
                            "fit\\s+9\\s+1\\s+CUDA out of memory\\s+fit\\.\\d+\\s+fit\\s+3\\s+2\\s+<img src=y>");
            assertThat(browser.text("#jobs"))
                    .containsPattern("train\\s+Update\\s*Requeue\\s*Cancel\\s+running")
                    .containsPattern("render\\s+running");
            assertThat(browser.script("return document.cookie + document.images.length"))
                    .isEqualTo("0");
            browser.consoleErrors();
            browser.screenshot("signed-in-phone", 390);
            browser.screenshot("signed-in", 1280);

            browser.press("#arrays tr", "sweep", "Hold");
            browser.find("#yes").click();
            browser.shows("#jobs", "held until it is released");
            browser.press("#arrays tr", "sweep", "Update");
            browser.screenshot("update", 1280);
            browser.find("#change-throttle").sendKeys("1\n");
            browser.shows("#outcome", "Updated 3 jobs.");
            browser.press("#jobs tr", "sweep.5", "Release");
            browser.find("#yes").click();
            browser.shows("#jobs", "its array is throttled to 1 at once");
            assertThat(browser.text("#jobs")).containsPattern("sweep.5.*\\sin \\d");
            browser.screenshot("held", 1280);
            browser.press("#jobs tr", "train", "Cancel");
            browser.press("#confirm", "Cancel train?", "No");
            browser.press("#arrays tr", "sweep", "Cancel");
            browser.screenshot("confirm", 1280);
            browser.find("#yes").click();
            browser.shows("#outcome", "Cancelling 5 jobs.");
            assertThat(ada.history("lab", "train").state()).isEqualTo("running");
            browser.press("#jobs tr", "train", "Cancel");
            browser.find("#yes").click();
            ada.await("lab", List.of("train"), null, Listener.NONE);
            browser.find("#job-id").sendKeys("train\n");
            browser.press("#job-actions", "", "Rerun");
            browser.find("#yes").click();
            browser.shows("#job-history", "rerun by ada");
            assertThat(browser.text("#job-history")).contains("cancelled by ada");
            browser.screenshot("history", 1280);
            Files.createFile(shunter.directory().resolve("mended"));
            browser.press("#arrays tr", "fit", "Rerun failed");
            browser.find("#yes").click();
            browser.shows("#outcome", "Running 12 jobs again.");
            browser.shows("#arrays", "30 of 30");
            await().pollInSameThread()
                    .until(() -> browser.find("#failed-arrays")
                            .getDomProperty("hidden")
                            .equals("true"));
            assertThat(browser.consoleErrors()).isEmpty();

            browser.find("#sign").click();
            browser.shows("#sign-in", "paste");
            browser.open(api.as("bob").signInAddress());
            browser.shows("#user", "bob");
            assertThat((String) browser.script("return location.href")).doesNotContain("token");
            browser.find("#job-id").sendKeys("fit.10\n");
            browser.shows("#job-remarks", "Only its owner");
            assertThat(browser.text("body")).contains("exit status 1").doesNotContain("CUDA out of memory", "Rerun");
            api.remove("bob");
            browser.shows("#sign-in-problem", "has ended");

            browser.open(api.local().signInAddress());
            browser.shows("#user", "(administrator)");
            browser.shows("#jobs", "Cancel");
        }
    }

    private static JobSpec job(String pool, String id, String line) {
        return JobSpec.of(pool, line).toBuilder().id(id).build();
    }
}
