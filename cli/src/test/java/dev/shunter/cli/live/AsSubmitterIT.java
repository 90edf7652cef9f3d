package dev.shunter.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.api.jobs.JobSpec;
import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.cli.testing.Web;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.From;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.kafka.Publisher;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Requester;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A secured cluster, two real accounts, and a worker that is root. */
@Tag("extended")
@EnabledIfSystemProperty(named = "user.name", matches = "root")
class AsSubmitterIT extends ProcessTest {
    private static final String SECRET = "s3cr3t-" + UUID.randomUUID();
    private static final String SUFFIX = Long.toString(ProcessHandle.current().pid());
    private static final String ADA = "shunter-ada-" + SUFFIX;
    private static final String BOB = "shunter-bob-" + SUFFIX;

    private Child serve;
    private Child worker;

    @BeforeEach
    void start() throws IOException {
        Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
        for (String user : List.of(ADA, BOB)) {
            system(
                    "useradd",
                    "--create-home",
                    "--home-dir",
                    directory.resolve(user).toString(),
                    "--groups",
                    user.equals(ADA) ? "video" : "",
                    user);
            system("chmod", "700", directory.resolve(user).toString());
        }
        serve = shunter(
                        "serve --http-port 0 --partitions 1 --listen localhost --api-port 0 --socket api.sock --kafka-port "
                                + freePort())
                .says("ready");
        for (String user : List.of(ADA, BOB, "daemon", "root", "stranger")) {
            shunter("user add " + user).exits(0);
        }
        Files.setPosixFilePermissions(
                Files.copy(fileOf("worker"), directory.resolve("worker.properties")),
                PosixFilePermissions.fromString("rw-r--r--"));
        shunter("worker --pool p --as-submitter --config worker.properties")
                .exits(2)
                .says("chmod 600");
        shunter("worker --pool p --as-submitter --bootstrap-server localhost:1")
                .exits(2)
                .says("needs a broker with passwords");
        system("chmod", "600", directory.resolve("worker.properties").toString());
        environment.put("ROOTS", "own");
        worker = shunter("worker --pool p --slots 2 --as-submitter --config worker.properties")
                .says("Joined");
        environment.clear();
    }

    @Test
    void anOrdinaryWorkerRunsAUsersJobOnlyIfItIsToldTo() {
        worker.signal("TERM").exits(0);
        shunter("user add --admin boss").exits(0);
        String ordinary = "worker --pool p --name w --config worker.properties";
        Child careful = shunter(ordinary).says("Joined");
        as(BOB, "submit --id bobs touch ran").exits(0).says("was started by " + BOB + ", or with --as-submitter");
        as("boss", "run true").exits(0);
        as(BOB, "cancel bobs").exits(0);
        as("boss", "rerun bobs").exits(0);
        as("boss", "run true").exits(0);
        as(BOB, "jobs bobs").exits(0).says("held").says("--as-submitter");
        assertThat(directory.resolve("ran")).doesNotExist();

        careful.signal("TERM").exits(0);
        shunter(ordinary + " --run-for-everyone");
        as(BOB, "wait bobs").exits(0);
        assertThat(directory.resolve("ran")).exists();
    }

    @AfterEach
    void removeAccounts() {
        endChildren();
        List.of(ADA, BOB).forEach(user -> system("userdel", "--force", user));
    }

    @Test
    void eachJobIsItsUsersAndNoSecretGetsOut() throws IOException {
        assertThat(as(ADA, "run id").exits(0).out())
                .isEqualTo(system("id", ADA))
                .contains("(video)");
        assertThat(as(BOB, "run id").exits(0).out()).isEqualTo(system("id", BOB));
        assertThat(as(ADA, "run cat /dev/stdin").exits(0).err()).isEmpty();
        assertThat(shunter(
                                Build.CURRENT.behind("python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])"),
                                "run --pool p --pty --config " + fileOf("users/" + ADA) + " -c",
                                "stat -c %U $(tty)")
                        .exits(0)
                        .out())
                .contains(ADA);
        as(ADA, "submit --id long --wait seq 1000000").exits(0);
        assertThat(as(ADA, "logs long").exits(0).out().lines()).hasSize(1_000_000);
        write("script", "echo $HOME$ROOTS > /dev/stdout; grep -h Cap[PE] /proc/self/status | cut -f2");
        assertThat(as(ADA, "run --no-env --script script").exits(0).out())
                .isEqualTo(directory.resolve(ADA) + "\n" + "0000000000000000\n".repeat(2));

        as(ADA, "run --chdir " + ADA + " --output hers echo private").exits(0);
        assertThat(Files.getOwner(directory.resolve(ADA + "/hers")).getName()).isEqualTo(ADA);
        Files.createSymbolicLink(directory.resolve(BOB + "/link"), directory.resolve("worker.properties"));
        as(BOB, "run --chdir " + ADA + " ls").exits(126).says("cannot enter the directory");
        for (String file : List.of(ADA + "/hers", ADA + "/new", BOB + "/link")) {
            as(BOB, "run --output " + file + " echo overwritten").exits(126).says("cannot write the file");
        }
        assertThat(read(ADA + "/hers")).isEqualTo("private\n");
        as(
                        BOB,
                        "run -c",
                        "! cat worker.properties && ! ls shunter-logs && ! kill -0 $PPID && ! cat /proc/$PPID/environ")
                .exits(0);
        // The loader of each process that gets this variable writes a file, as that process's user.
        as(BOB, "run --env LD_DEBUG=files --env LD_DEBUG_OUTPUT=" + directory.resolve(BOB + "/loaded") + " true")
                .exits(0);
        assertThat(system(
                                "sh",
                                "-c",
                                "stat -c %U $0/loaded.* | sort -u;  grep -l setpriv $0/loaded.* || true",
                                directory.resolve(BOB).toString())
                        .strip())
                .isEqualTo(BOB);

        shunter("user add --admin boss").exits(0);
        as("boss", "submit --id given --wait --owner " + BOB + " true").exits(1);
        as(BOB, "rerun given").exits(1).says("submitted by boss");
        as("stranger", "run true").exits(126).says("knows no user 'stranger'");
        as("daemon", "run true").exits(126).says("system account");
        as("root", "run true").exits(126).says("system account");
        aRecordInKafkaCannotChooseItsUser();
        aSecretIsWrittenOnceAndOnlyForWorkers();
    }

    private void aRecordInKafkaCannotChooseItsUser() {
        JobSubmission forged = JobSpecs.toRecord(
                JobSpec.of("p", "touch", directory.resolve(ADA + "/forged").toString()));
        forged.setJob("forged");
        forged.setOwner(ADA);
        forged.setRequester(new Requester(ADA, true));
        forged.setLaunch(Map.of(LaunchSettings.USER, ADA));
        forged.setProof("0".repeat(64));
        try (Cluster cluster = clusterOf("submitter");
                Publisher publisher = new Publisher(cluster)) {
            publisher.send(forged);
        }
        shunter("run --pool p --config " + fileOf("submitter") + " true")
                .exits(126)
                .says("the API has proved none");
        as(ADA, "wait forged").exits(1);
        as(ADA, "logs forged").says("the API has proved none");
        assertThat(directory.resolve(ADA + "/forged")).doesNotExist();
    }

    private void aSecretIsWrittenOnceAndOnlyForWorkers() {
        environment.put("MARKED", SECRET);
        as(ADA, "submit --id s --array 1-5 --chdir " + ADA + " --wait -c", "echo $MARKED >> seen; exit 1")
                .exits(1);
        environment.clear();
        as(ADA, "rerun --wait s.1").exits(1);
        assertThat(read(ADA + "/seen")).isEqualTo((SECRET + "\n").repeat(6));

        for (Topic topic : Topic.values()) {
            for (String role : List.of("monitor", "submitter", "worker")) {
                assertThat(copiesIn(topic, role))
                        .as("%s for the %s", topic, role)
                        .isEqualTo(topic == Topic.ENVIRONMENTS && role.equals("worker") ? 1 : 0);
            }
        }
        String[] token = Web.bearer(read("shunter-data/access/dashboard-token").strip());
        assertThat(List.of(
                        "v1/jobs",
                        "v1/jobs/s.1",
                        "v1/events?from_beginning=true&follow=false",
                        "v1/pools/p/jobs/s/output",
                        "api/jobs?pool=p",
                        "metrics"))
                .map(path -> Web.of(serve).get(path, token))
                .allMatch(answer -> answer.statusCode() == 200 && !answer.body().contains(SECRET));
        assertThat(serve.err() + worker.err() + as(BOB, "jobs --json").exits(0).out())
                .doesNotContain(SECRET);
        assertThat(system("grep", "-rl", SECRET, directory.toString()).lines())
                .allMatch(file -> file.endsWith("/seen") || file.contains("/shunter.environments-0/"));
    }

    private int copiesIn(Topic topic, String role) {
        AtomicInteger copies = new AtomicInteger();
        try (Cluster cluster = clusterOf(role);
                Cursor cursor = new Cursor(cluster)) {
            cursor.open(List.of(new TopicPartition(cluster.name(topic), 0)), From.BEGINNING);
            while (!cursor.hasCaughtUp()) {
                cursor.pollTowardsEnd(record -> Stream.concat(
                                Stream.of(record.key(), record.value()),
                                Stream.of(record.headers().toArray()).map(Header::value))
                        .filter(bytes -> bytes != null && new String(bytes, UTF_8).contains(SECRET))
                        .forEach(bytes -> copies.incrementAndGet()));
            }
        } catch (ClusterException e) {
            assertThat(e).hasMessageContaining("refused access");
        }
        return copies.get();
    }

    private Child as(String user, String line, String... more) {
        return shunter(line.replaceFirst(" ", " --pool p --config " + fileOf("users/" + user) + " "), more);
    }

    private Cluster clusterOf(String role) {
        KafkaSettings settings = KafkaSettings.load(fileOf(role), Map.of());
        return new Cluster(settings.all().get("bootstrap.servers"), Topic.DEFAULT_PREFIX, settings);
    }

    private Path fileOf(String name) {
        return directory.resolve("shunter-data/access/" + name + ".properties");
    }
}
