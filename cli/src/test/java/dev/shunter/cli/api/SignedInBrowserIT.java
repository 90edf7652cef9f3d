package dev.shunter.cli.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.Rerun;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.api.pools.Sharing;
import dev.shunter.cli.testing.Browser;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.InProcess;
import dev.shunter.cli.testing.TestApi;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.openqa.selenium.Keys;

/** The dashboard as a lab's users work with it. Each test has a pool of its own, and begins with ada signed in. */
@Tag("browser")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SignedInBrowserIT {
    private static final String LONG = "sleep 600";

    private InProcess shunter;
    private TestApi api;
    private ShunterClient ada;
    private Browser browser;
    private String adasToken;
    private String pool;
    private Thread worker;
    private int pools;

    @BeforeAll
    void start() {
        Awaitility.setDefaultTimeout(Child.PATIENCE);
        shunter = new InProcess(Duration.ofHours(1));
        api = shunter.startApi();
        adasToken = api.add("ada", false);
        api.add("bob", false);
        ada = api.as("ada");
        browser = new Browser();
    }

    @AfterAll
    void stop() {
        browser.close();
        shunter.close();
    }

    @BeforeEach
    void openPool() {
        pool = "lab" + ++pools;
        worker = shunter.startWorker(pool, "node", 4, List.of());
        await().ignoreExceptions().until(() -> ada.pool(pool).machines().size() == 4);
        signIn(api.as("ada").signInAddress(), "ada");
    }

    @AfterEach
    void stopWorker() throws InterruptedException {
        worker.interrupt();
        worker.join();
    }

    private void signIn(String address, String user) {
        browser.open("about:blank");
        browser.open(address);
        browser.shows("#user", user);
        show("jobs");
    }

    private void show(String view) {
        browser.script("location.hash = arguments[0]", view + (view.contains("?") ? "&" : "?") + "pool=" + pool);
        browser.until("$('pool')?.value === '" + pool + "' && $('" + view.replaceFirst("\\?.*", "") + "-view')");
    }

    private JobSpec job(String id, String line) {
        JobSpec job = JobSpec.of(pool, line);
        return job.toBuilder()
                .id(id)
                .launch(job.launch().toBuilder()
                        .shell(true)
                        .directory(shunter.directory().toString())
                        .build())
                .build();
    }

    private void submit(String id, String line) {
        ada.submit(Submission.of(job(id, line)), SubmitListener.NONE);
    }

    private void submitArray(String id, int size, String line) {
        ada.submit(Submission.ofArray(job(id, line), Tasks.parse("1-" + size)), SubmitListener.NONE);
    }

    private void awaitEnd(String id) {
        ada.await(pool, List.of(id), null, Listener.NONE);
    }

    private void write(String file, String text) throws IOException {
        Files.writeString(shunter.directory().resolve(file), text);
    }

    private void confirm(String place, String text, String label) {
        browser.press(place, text, label);
        browser.until("$('confirm').open");
        browser.find("#yes").click();
    }

    private void retype(String field, String keys) {
        browser.until("$('confirm').open");
        browser.find(field).clear();
        browser.find(field).sendKeys(keys);
    }

    @Test
    void signingOutEndsTheOtherTabsAndTheAddress() {
        submit("train", LONG);
        String address = api.as("ada").signInAddress();
        signIn(address, "ada");
        browser.duplicateTab();
        browser.switchTab();
        browser.shows("#jobs", "Cancel");
        browser.switchTab();
        browser.find("#sign").click();
        browser.shows("#sign-in", "paste");

        browser.switchTab();
        browser.shows("#sign-in-problem", "has ended");
        assertThat(browser.text("body")).doesNotContain("train");
        browser.open(address);
        browser.shows("#sign-in-problem", "has ended");
        assertThat(browser.text("body")).doesNotContain("train");

        browser.find("#token").sendKeys("ada.wrong\n");
        browser.shows("#sign-in-problem", "not known");
        browser.find("#token").sendKeys(adasToken + "\n");
        browser.shows("#user", "ada");
        assertThat((String) browser.script("return document.cookie + location.href + sessionStorage.token"))
                .startsWith("https")
                .doesNotContain("token=", adasToken);
    }

    @Test
    void aRemovedUsersOutputIsGoneBeforeAnotherSignsIn() throws IOException {
        api.add("carol", false);
        api.as("carol")
                .submit(Submission.of(job("private", "echo sec''ret; exit 1")).andWait(), SubmitListener.NONE);
        signIn(api.as("carol").signInAddress(), "carol");
        show("job?id=private");
        browser.shows("#job-output", "secret");
        api.remove("carol");
        browser.shows("#sign-in-problem", "has ended");
        assertThat((String) browser.script("return document.body.innerHTML")).doesNotContain("secret");

        browser.find("#token").sendKeys(adasToken + "\n");
        browser.shows("#job-remarks", "Only its owner");
        assertThat(browser.text("body")).contains("exit status 1").doesNotContain("secret", "Rerun");
    }

    @Test
    void jobsThatSucceedWhenRerunCountOnce() throws IOException {
        submitArray(
                "fit",
                30,
                "[ -e mended ] || [ $((SHUNTER_TASK % 10)) != 0 ] || { echo '<img src=x>' | tr x y; exit 2; }");
        awaitEnd("fit");
        browser.shows("#causes", "<img src=y>");
        assertThat(browser.script("return document.images.length")).isEqualTo(0L);
        write("mended", "");
        confirm("#arrays tr", "fit", "Rerun failed");
        browser.shows("#outcome", "Running 3 jobs again.");

        browser.shows("#figure-succeeded", "30");
        assertThat(browser.text("#figure-failed")).isEqualTo("0");
        browser.lacks("#view", "Failures in arrays");
        show("events");
        browser.until("/Runs accepted\\s+33/i.test($('tiles').innerText)");
    }

    @Test
    void aRerunThatFailsQuicklyShowsItsNewError() throws IOException {
        write("error", "first trouble");
        submitArray("quick", 2, "cat error; exit 1");
        browser.shows("#causes", "first trouble");
        awaitEnd("quick");
        write("error", "second trouble");
        confirm("#arrays tr", "quick", "Rerun failed");
        browser.shows("#causes", "second trouble");
        browser.lacks("#causes", "first trouble");

        show("job?id=quick.1");
        browser.shows("#job-output", "second trouble");
        write("error", "third trouble");
        confirm("#job-actions", "", "Rerun");
        browser.shows("#job-output", "third trouble");
        browser.shows("#job-history", "rerun by ada");
    }

    @Test
    void aJobSaysThatItWaitsForItsOwnersCapAndOnlyItsOwnerHasButtons() {
        api.local().share(pool, Sharing.builder().owner("ada").cap(1).build());
        submit("first", LONG);
        submit("second", LONG);
        api.as("bob").submit(Submission.of(job("render", LONG)), SubmitListener.NONE);
        browser.shows("#figure-running", "2");
        assertThat(browser.text("#jobs").split("Cancel", -1)).hasSize(3);

        show("job?id=second");
        browser.shows("#job-why", "Its owner is capped at 1 slot, and holds 1.");
        browser.press("#job-actions", "", "Cancel");
        browser.press("#confirm", "Cancel second?", "No");
        confirm("#job-actions", "", "Hold");
        browser.shows("#job-why", "until it is released");
    }

    @Test
    void anUnfinishedArraysButtonsCanBeClickedAtEveryWidth() throws IOException {
        submitArray("a-sweep-of-the-learning-rate-with-a-long-name", 9, "[ $SHUNTER_TASK != 1 ] && " + LONG);
        browser.shows("#arrays", "Rerun failed");
        for (int width : List.of(390, 1280, 1440, 1920)) {
            browser.resize(width, 6000);
            browser.until("""
[...document.querySelectorAll('#arrays button, #jobs button, #jobs td[data-label=Note] span')].every(each => {
  const box = each.getClientRects()[0];
  return [box.left + 2, box.right - 2].every(x => each.contains(document.elementFromPoint(x, box.top + box.height / 2)));
})""");
        }
        browser.screenshots("jobs");
        for (String view :
                List.of("computers", "usage", "events", "job?id=a-sweep-of-the-learning-rate-with-a-long-name.1")) {
            show(view);
            browser.screenshots(view.replaceFirst("\\?.*", ""));
        }
    }

    @Test
    void outputCarriesOnAfterTheNetworkHasBeenAway() throws IOException {
        write("printed", "before\n");
        submit("follow", "tail -f printed");
        show("job?id=follow");
        browser.shows("#job-output", "before");
        browser.setOffline(true);
        browser.shows("#problem", "Disconnected");
        assertThat(browser.text("#connection")).isEmpty();
        write("printed", "before\nafterwards\n");
        browser.setOffline(false);

        browser.shows("#job-output", "afterwards");
        browser.shows("#connection", "Live");
    }

    @Test
    void theTableKeepsItsSelectionAndFocusAndStaysTrue() {
        submit("kept", LONG);
        browser.shows("#jobs", "running");
        browser.find("#jobs a").sendKeys(Keys.TAB);
        browser.script(
                "getSelection().selectAllChildren(document.querySelector('#jobs td[data-label=Owner]')); document.querySelector('#jobs button').focus()");
        submit("newer", LONG);
        submit("newest", "true");

        browser.shows("#jobs", "succeeded");
        assertThat(
                        browser.script(
                                "return getSelection() + ' ' + document.activeElement.innerText + ' ' + document.activeElement.closest('tr').firstChild.innerText"))
                .isEqualTo("ada Update kept");
    }

    @Test
    void aChangeCountsOnlyTheJobsThatItChanges() {
        submitArray("six", 6, LONG);
        browser.shows("#figure-running", "4");
        confirm("#arrays tr", "six", "Release");
        browser.shows("#outcome", "No job needed that change.");
        browser.press("#arrays tr", "six", "Update");
        retype("#change-memory", "1\n");
        browser.shows("#outcome", "Updated 2 jobs.");
        confirm("#arrays tr", "six", "Cancel");
        browser.shows("#outcome", "Cancelling 6 jobs.");
    }

    @Test
    void updateShowsThePresentValuesAndWarnsOfALimitThatHasPassed() throws IOException {
        JobSpec job = job("limited", LONG);
        ada.submit(
                Submission.of(job.toBuilder()
                        .scheduling(job.scheduling().toBuilder()
                                .timeLimit(Duration.ofMinutes(90))
                                .build())
                        .build()),
                SubmitListener.NONE);
        browser.shows("#jobs", "running");
        browser.press("#jobs tr", "limited", "Update");
        browser.until("$('confirm').open && $('change-time_limit').value === '90'");
        retype("#change-time_limit", "0.0001");
        browser.shows("#warning", "This ends the job at once");
        browser.screenshot("update", 1280);
        retype("#change-time_limit", "120");
        assertThat(browser.text("#warning")).isEmpty();
        browser.find("#yes").click();
        show("job?id=limited");
        browser.until("/Time limit\\s+2/i.test($('job-facts').innerText)");
    }

    @Test
    void anArrayAndAnotherPoolsJobCanBeLookedUp() {
        JobSpec job = job("wanted", "false");
        ada.submit(
                Submission.ofArray(
                                job.toBuilder()
                                        .scheduling(job.scheduling().toBuilder()
                                                .notifyOf(List.of("end"))
                                                .build())
                                        .build(),
                                Tasks.parse("1-2"))
                        .andWait(),
                SubmitListener.NONE);
        browser.script("location.hash = 'job?id=wanted&pool=" + pool + "'");
        browser.shows("#causes", "wanted");
        show("computers");
        ShunterClient administrator = api.local();
        administrator.submit(
                Submission.of(job("far", "true").toBuilder().pool("elsewhere").build()), SubmitListener.NONE);

        browser.find("#job-id").sendKeys("wanted\n");
        browser.until("$('array')?.value === 'wanted'");
        browser.shows("#jobs", "wanted.2");
        browser.find("#job-id").sendKeys("far\n");
        browser.shows("#job-title", "Job far: held");
        browser.until("$('pool').value === 'elsewhere'");
    }

    @Test
    void aProgressBarAndColoursLookAsInATerminal() throws IOException {
        submit(
                "bar",
                "for i in $(seq 1000); do printf '\\r%s/1000 [=====]' $i; done; printf '\\n\\033[31m<b>red</b>\\033[0m\\n'; printf 'x%.0s' $(seq 5000)");
        show("job?id=bar");

        browser.shows("#job-output", "xxx");
        assertThat(browser.text("#job-output")).startsWith("1000/1000 [=====]\n<b>red</b>\nxxx");
        assertThat(browser.text("#job-output .ansi-1")).isEqualTo("<b>red</b>");
        browser.until("$('job-output').scrollWidth <= innerWidth");
        browser.screenshot("terminal", 1280);
    }

    @Test
    void anUnfinishedArrayKeepsItsRowBehindTwentyNewerOnes() {
        submitArray("old", 1, LONG);
        api.as("bob")
                .submit(
                        Submission.ofArray(job("bobs", "true"), Tasks.parse("1"))
                                .andWait(),
                        SubmitListener.NONE);
        for (int i = 0; i < 21; i++) {
            submitArray("new" + i, 1, "true");
        }
        browser.shows("#figure-succeeded", "22");

        confirm("#arrays tr", "old", "Cancel");
        browser.shows("#figure-cancelled", "1");
        browser.find("#owner").sendKeys("bob");
        browser.shows("#arrays", "bobs");
    }

    @Test
    void jobsWithAnOutputFileAreGroupedByCause() {
        JobSpec job = job(
                "filed",
                "echo loading; [ $SHUNTER_TASK = 4 ] && echo no such file || echo out of memory in step $SHUNTER_TASK; exit 1");
        ada.submit(
                Submission.ofArray(
                        job.toBuilder()
                                .launch(job.launch().toBuilder()
                                        .output("filed-%a.log")
                                        .build())
                                .build(),
                        Tasks.parse("1-4")),
                SubmitListener.NONE);

        browser.until(
                "/filed\\s+3\\s+1\\s.*out of memory in step \\d\\s+filed.\\d\\s+filed\\s+1\\s+1\\s.*no such file/.test($('causes')?.innerText)");
    }

    @Test
    void anAdministratorPausesAndResumesAWorker() throws IOException {
        for (String view : List.of("jobs", "usage", "events", "computers")) {
            show(view);
            browser.screenshots("empty-" + view);
        }
        assertThat(browser.text("#workers")).contains("idle").doesNotContain("Pause");
        signIn(api.local().signInAddress(), "(administrator)");
        show("computers");
        browser.press("#workers tr", "node", "Pause");
        retype("#pause-reason", "a new fan\n");
        browser.shows("#workers", ": a new fan");
        submit("later", "true");
        assertThat(ada.history(pool, "later").state()).isEqualTo("held");
        confirm("#workers tr", "node", "Resume");
        awaitEnd("later");
        browser.shows("#workers", "idle");
    }

    @Test
    void theCountsAreTheCommandLinesAfterFailuresRerunsCancelsAndARestart() throws IOException {
        submitArray("mix", 20, "[ $((SHUNTER_TASK % 4)) != 0 ] || [ -e mix$SHUNTER_TASK ]");
        awaitEnd("mix");
        submitArray("slow", 9, LONG);
        ada.cancel(pool, Selection.of("slow.1", "slow.9"), Listener.NONE);
        write("mix4", "");
        write("mix8", "");
        shunter.stopRouter();
        api.close();
        shunter.startRouter();
        api = shunter.startApi();
        ada = api.as("ada");
        ada.cancel(pool, Selection.of("slow.2", "slow.8", "slow.7", "slow.6"), Listener.NONE);
        ada.rerun(Rerun.builder(pool, List.of("mix")).failedOnly(true).build(), SubmitListener.NONE);
        awaitEnd("mix");
        ada.rerun(Rerun.builder(pool, List.of("slow.9", "slow.8")).build(), SubmitListener.NONE);
        signIn(api.as("ada").signInAddress(), "ada");

        Map<String, Long> expected =
                Map.of("succeeded", 17L, "failed", 3L, "cancelled", 4L, "running", 4L, "queued", 1L);
        await().untilAsserted(() -> {
            List<JobInfo> listed = new ArrayList<>();
            ada.jobs(JobQuery.builder().pool(pool).build(), listed::add);
            assertThat(listed.stream()
                            .collect(Collectors.groupingBy(job -> job.state().label(), Collectors.counting())))
                    .isEqualTo(expected);
        });
        expected.forEach((state, count) -> browser.until("$('figure-" + state + "').innerText === '" + count + "'"));
    }
}
