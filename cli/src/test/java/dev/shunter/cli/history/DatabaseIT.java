package dev.shunter.cli.history;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.api.Listener;
import dev.shunter.api.Rerun;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.api.jobs.Usage;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.InProcess;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.jobs.Usages;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The database of a server, beside a real router and real workers. */
class DatabaseIT extends ProcessTest {
    private static final Duration YEAR = Duration.ofDays(365);

    private InProcess shunter;
    private ShunterClient client;
    private Path file;

    @BeforeEach
    void start() {
        shunter = new InProcess(Duration.ofHours(1));
        client = shunter.client();
        file = directory.resolve("shunter-data/history/" + shunter.cluster().prefix() + ".db");
        shunter.startWorker("p", "w", 4);
    }

    @AfterEach
    void stop() {
        shunter.close();
    }

    /** The ingester fails inside its transactions, and a monitor that shares its file is killed again and again. */
    @Test
    void everyRunCountsOnceThroughCrashesAndUsageIsASumOverTheEvents() throws SQLException {
        Random random = new Random(40);
        Map<String, JobSpec> jobs = new LinkedHashMap<>();
        usage(Duration.ZERO);
        execute(
                "CREATE TRIGGER crash BEFORE INSERT ON position WHEN NEW.next % 7 = 3 BEGIN SELECT RAISE(ABORT, 'crash'); END");
        int crashes = 0;
        for (int round = 0; round < 3; round++) {
            try (Child monitor = shunter("monitor --http-port 0" + TestKafka.flags(shunter.cluster()))
                    .says("http")) {
                for (int step = 0; step < 25; step++) {
                    act(random, jobs);
                    try (Database database = open(null)) {
                        database.catchUp(null, Listener.NONE);
                    } catch (ClusterException e) {
                        assertThat(e).hasMessageContaining("crash");
                        crashes++;
                    }
                }
                assertThat(monitor.isAlive()).isTrue();
            }
        }
        client.await("p", List.copyOf(jobs.keySet()), null, Listener.NONE);
        execute("DROP TRIGGER crash");

        List<Received> runs = endsOfRuns();
        assertThat(crashes).isGreaterThan(3);
        assertThat(runs).hasSizeGreaterThan(100).anyMatch(run -> run.record() instanceof Requeue);
        long middle = runs.get(runs.size() / 2).timestamp() - 5;
        for (boolean rebuilt : List.of(false, true)) {
            assertSums(runs, jobs, 0);
            assertSums(runs, jobs, middle);
            assertListsTheLastEndOfEachJob();
            assertThat(rebuilt || file.toFile().delete()).isTrue();
        }
    }

    private void act(Random random, Map<String, JobSpec> jobs) {
        List<String> ids = List.copyOf(jobs.keySet());
        int choice = ids.isEmpty() ? 0 : random.nextInt(6);
        if (choice < 4) {
            JobSpec job =
                    job("j" + ids.size(), List.of("true", "false", "sleep 0.03").get(random.nextInt(3))).toBuilder()
                            .needs(Needs.builder().slots(1 + random.nextInt(3)).build())
                            .scheduling(Scheduling.builder()
                                    .owner("u" + random.nextInt(3))
                                    .retries(random.nextInt(2))
                                    .build())
                            .build();
            jobs.put(job.id(), job);
            client.submit(
                    choice == 0 ? Submission.ofArray(job, Tasks.parse("1-4")) : Submission.of(job),
                    SubmitListener.NONE);
        } else if (choice == 4) {
            client.cancel("p", Selection.of(ids.get(ids.size() - 1)), Listener.NONE);
        } else {
            client.rerun(
                    Rerun.builder("p", List.of(ids.get(random.nextInt(ids.size()))))
                            .build(),
                    SubmitListener.NONE);
        }
    }

    private List<Received> read(Predicate<SpecificRecordBase> wanted) {
        List<Received> events = new ArrayList<>();
        try (TopicReader reader = new TopicReader(shunter.cluster(), Topic.EVENTS, "p", From.BEGINNING)) {
            reader.readToEnd(events::add);
        }
        return events.stream()
                .filter(event -> wanted.test(event.record()))
                .sorted(Comparator.comparingLong(event -> Records.sequence(event.record())))
                .toList();
    }

    private List<Received> endsOfRuns() {
        return read(event -> (event instanceof Completion || event instanceof Requeue) && event.get("start") != null);
    }

    private void assertSums(List<Received> runs, Map<String, JobSpec> jobs, long since) {
        Map<String, List<Received>> byOwner = runs.stream()
                .filter(run -> run.timestamp() >= since)
                .collect(Collectors.groupingBy(
                        run -> specOf(run, jobs).scheduling().owner()));
        List<Usage> rows;
        try (Database database = open(null)) {
            database.catchUp(null, Listener.NONE);
            rows = database.read(tables -> tables.runs().usage("p", Usage.Grouping.OWNER, 1000 * since, 0, Map.of()));
        }
        assertThat(rows).extracting(Usage::name).containsExactlyInAnyOrderElementsOf(byOwner.keySet());
        for (Usage row : rows) {
            List<Received> own = byOwner.get(row.name());
            double coreSeconds = own.stream()
                    .mapToDouble(run -> specOf(run, jobs).needs().slots()
                            * Math.min(
                                    ((Long) run.record().get("time")
                                                    - (Long) run.record().get("start"))
                                            / 1e6,
                                    (run.timestamp() - since) / 1e3))
                    .sum();
            assertThat(row.runs()).isEqualTo(own.size());
            assertThat(row.jobs())
                    .isEqualTo(own.stream()
                            .map(run -> Records.job(run.record()))
                            .distinct()
                            .count());
            assertThat(row.coreSeconds()).isCloseTo(coreSeconds, within(1e-6));
        }
    }

    private static JobSpec specOf(Received run, Map<String, JobSpec> jobs) {
        return jobs.get(Records.job(run.record()).replaceFirst("\\..*", ""));
    }

    private void assertListsTheLastEndOfEachJob() {
        Map<String, String> last = new TreeMap<>();
        read(Completion.class::isInstance)
                .forEach(end -> last.put(
                        Records.job(end.record()),
                        end.record().get("attempt") + " " + end.record().get("outcome")));
        try (Database database = open(null)) {
            ListedPool pool = ListedPool.named(database, "p");
            pool.catchUp(Listener.NONE);
            for (Set<String> ids : List.of(Set.<String>of(), last.keySet())) {
                List<Map.Entry<String, String>> listed = new ArrayList<>();
                JobList list = JobList.of(pool, JobFilter.of(ids));
                assertThat(list.size()).isEqualTo(last.size());
                list.forEach(job -> listed.add(Map.entry(job.id(), job.status().getAttempt() + " " + job.state())));
                assertThat(listed).containsExactlyInAnyOrderElementsOf(last.entrySet());
            }
        }
    }

    @Test
    void aDamagedFileIsPutAsideAndRebuiltAndWhatIsGoneIsSaid() throws IOException {
        run("early");
        usage(YEAR);
        forgetEvents();
        run("late");
        assertThat(usage(YEAR)).containsExactly("2 jobs");

        Files.writeString(file, "x".repeat(8192));

        assertThat(usage(YEAR))
                .hasSize(2)
                .contains("1 jobs")
                .anyMatch(note -> note.startsWith("the records of jobs begin at 20"));
        assertThat(file.getParent().toFile().list()).anyMatch(name -> name.contains(".db.damaged-"));
        assertThat(usage(Duration.ZERO)).isEmpty();
    }

    @Test
    void eventsThatWentUnreadLeaveAGapThatAnswersName() {
        run("seen");
        usage(YEAR);
        run("unseen");
        forgetEvents();
        run("later");

        assertThat(usage(YEAR))
                .hasSize(2)
                .contains("2 jobs")
                .anyMatch(note -> note.startsWith("records of the jobs that ended from"));
    }

    @Test
    void oldJobsAreDeletedAndTheAgeIsRemembered() {
        try (Database database = open(Duration.ofSeconds(1))) {
            database.catchUp(null, Listener.NONE);
        }
        run("old");

        await().untilAsserted(() ->
                assertThat(usage(YEAR)).singleElement().asString().startsWith("the records of jobs begin at"));
    }

    @Test
    void aNewerVersionIsRefusedAndLeftAsItIs() throws SQLException, IOException {
        usage(YEAR);
        execute("PRAGMA user_version = 99");
        byte[] before = Files.readAllBytes(file);

        assertThatThrownBy(() -> usage(YEAR)).hasMessageContaining("has version 99");
        assertThat(file).hasBinaryContent(before);
    }

    @Test
    void outputAndVariablesStayOutOfTheFileWhichIsPrivate() throws IOException {
        shunter.startWorker("q", "plain", 1, List.of());
        environment.put("SECRET", "hunter2");
        shunter("run --pool q" + TestKafka.flags(shunter.cluster()) + " -- printenv SECRET")
                .exits(0)
                .says("hunter2");
        usage(YEAR);

        assertThat(Files.readString(file, ISO_8859_1)).contains("printenv").doesNotContain("hunter2");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
    }

    @Test
    void theCommandPrintsATableJsonAndCsvAndHistoryKeepsEachEndsOwnNeeds() {
        String flags = TestKafka.flags(shunter.cluster());
        shunter("submit --pool p --id a --owner =ada --slots 2 --wait" + flags + " -- true")
                .exits(0);
        shunter("rerun --pool p --slots 3" + flags + " a").exits(0);
        client.await("p", List.of("a"), null, Listener.NONE);

        JsonNode row = shunter("usage --json" + flags).exits(0).json();
        assertThat(row.get("owner").asText() + " " + row.get("jobs") + " " + row.get("runs"))
                .isEqualTo("=ada 1 2");
        assertThat(row.get("core_seconds").asDouble()).isPositive();
        assertThat(row.get("gpu_seconds").asDouble()).isZero();
        assertThat(shunter("usage --csv" + flags).exits(0).out())
                .startsWith("owner,jobs,runs,core_hours")
                .contains("'=ada");
        assertThat(shunter("usage --by worker" + flags).exits(0).out()).containsPattern("\nw +1 +2 ");
        List<List<String>> lines = shunter("history --pool p" + flags)
                .exits(0)
                .out()
                .lines()
                .map(line -> List.of(line.split(",", -1)))
                .toList();
        int slots = lines.get(0).indexOf("slots");
        int measured = lines.get(0).indexOf("measured");
        assertThat(lines.subList(1, lines.size()))
                .extracting(line -> line.get(0), line -> line.get(slots), line -> line.get(measured))
                .containsExactly(tuple("a", "2", "actual:cpu"), tuple("a#2", "3", "actual:cpu"));
    }

    private static JobSpec job(String id, String line) {
        return JobSpec.of("p", line).toBuilder().id(id).build();
    }

    private void run(String id) {
        client.submit(Submission.of(job(id, "true")).andWait(), SubmitListener.NONE);
    }

    private Database open(Duration keep) {
        return new Database(shunter.cluster(), new Database.Settings(file.getParent(), keep));
    }

    /** The notes, and the number of jobs in each row. */
    private List<String> usage(Duration since) {
        List<String> lines = new ArrayList<>();
        try (Database database = open(null)) {
            Usages.of(database, null, since, Usage.Grouping.OWNER, new Listener() {
                        @Override
                        public void note(String text) {
                            lines.add(text);
                        }
                    })
                    .forEach(row -> lines.add(row.jobs() + " jobs"));
        }
        return lines;
    }

    private void forgetEvents() {
        TestKafka.deleteEvents(shunter.cluster());
    }

    private void execute(String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
