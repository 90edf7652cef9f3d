package dev.shunter.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.Role;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.cli.testing.Web;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.KafkaSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.resource.PatternType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code serve --listen} on loopback: the roles, their files and their passwords. */
class SecurityIT extends LiveTest {
    @Test
    void theDocsListExactlyTheAclsThatTheBrokerGets() {
        List<String> documented = new ArrayList<>();
        Matcher row = Pattern.compile(
                        "(?m)^\\| (\\w+) \\| ([A-Za-z, ]+) \\| (topic|group|cluster|transactional id) \\| (.+) \\|$")
                .matcher(Child.read(Child.ROOT.resolve("docs/operations.md")));
        while (row.find()) {
            for (String operation : row.group(2).split(", ", -1)) {
                for (String name : row.group(4).replace("`", "").split(", ", -1)) {
                    documented.add(String.join(" ", "User:" + row.group(1), operation, row.group(3), name)
                            .toLowerCase(Locale.ROOT));
                }
            }
        }

        assertThat(Stream.of(Role.values()).flatMap(role -> role.acls("shunter").stream()))
                .map(acl -> String.join(
                                " ",
                                acl.entry().principal(),
                                acl.entry().operation().name().replace("_", ""),
                                acl.pattern().resourceType().name().replace('_', ' '),
                                acl.pattern().name() + (acl.pattern().patternType() == PatternType.PREFIXED ? "*" : ""))
                        .toLowerCase(Locale.ROOT))
                .containsExactlyInAnyOrderElementsOf(documented);
    }

    @Test
    @Tag("extended")
    void aDirectoryIsSecuredWithNothingLostAndEachRoleCanDoItsWorkAndNoMore() throws IOException {
        int port = freePort();
        String serve = "serve --http-port 0 --partitions 1 --topic-prefix lab --kafka-port " + port;
        Child plain = shunter(serve).says("ready");
        shunter("submit --pool p --id before --topic-prefix lab --bootstrap-server localhost:" + port)
                .exits(0);
        plain.signal("TERM").exits(0);

        Child secured = shunter(serve + " --listen localhost").says("ready");
        Child worker = as("worker", "worker --pool p --class cpu", "--", "sh", "-c", "env")
                .says("Joined");
        Web monitor = Web.signedIn(as("monitor", "monitor --http-port 0"));
        environment.put("SHUNTER_LOG", "debug");
        Child submit =
                as("submitter", "submit --pool p --id a --after before --wait").says("job a succeeded");
        environment.remove("SHUNTER_LOG");
        assertThat(as("monitor", "logs --pool p before").exits(0).out()).contains("SHUNTER_JOB=before");
        as("submitter", "estimates --pool p").exits(0);
        await().until(() -> monitor.json("api/pools").get("lag").has("arrivals"));
        assertThat(monitor.json("api/jobs?pool=p").get("total").asInt()).isEqualTo(2);

        String token = read("shunter-data/access/dashboard-token").strip();
        assertThat(Web.of(secured).get("api/pools").statusCode()).isEqualTo(401);
        assertThat(Web.of(secured)
                        .get("api/jobs?pool=p", "Authorization", "Bearer " + token)
                        .statusCode())
                .isEqualTo(200);
        for (String role : List.of("worker", "submitter")) {
            String password = read("shunter-data/secrets/" + role).strip();
            assertThat(List.of(secured, worker, submit))
                    .noneMatch(child -> (child.out() + child.err()).contains(password));
        }
        try (Stream<Path> files = Files.walk(directory.resolve("shunter-data"), 2)) {
            assertThat(files.filter(file -> file.toString().matches(".*/(shunter-data|(access|secrets)(/.*)?)")))
                    .hasSizeGreaterThan(10)
                    .allSatisfy(file -> assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                            .endsWith("------"));
        }
        try (Cluster submitter =
                        new Cluster("localhost:" + port, "lab", KafkaSettings.load(fileOf("submitter"), Map.of()));
                KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(submitter)) {
            assertThatThrownBy(() -> producer.send(new ProducerRecord<>("lab.starts", new byte[1]))
                            .get())
                    .hasCauseInstanceOf(TopicAuthorizationException.class);
        }
        as("monitor", "cancel --pool p --all").exits(1).says("refused access to the user 'monitor'");

        assertThat(as("monitor", "submit --pool p --id ghost")
                        .exits(1)
                        .says("lab.environments may not be used")
                        .out())
                .isEmpty();

        Files.copy(fileOf("submitter"), fileOf("old"));
        shunter("password submitter").exits(0);
        as("old", "status").exits(1).says("check the user, the password");
        as("submitter", "status").exits(0);

        secured.close();
        shunter(serve + " --no-auth").exits(2).says("give --listen localhost");
        shunter(serve + " --listen 127.0.0.1").says("the host was localhost").says("ready");
        as("submitter", "wait --pool p before a").exits(0);
    }

    @Test
    @Tag("extended")
    void replacingTheWorkersPasswordCostsARunningJobOneAttempt() {
        shunter("serve --http-port 0 --partitions 1 --listen localhost --kafka-port " + freePort())
                .says("ready");
        Child worker = as("worker", "worker --pool p --class cpu --slots 2", "--", "./job.sh")
                .says("Joined");
        as("submitter", "submit --pool p --id j", "--", "hold", "go").exits(0);
        await().until(() -> runs().size() == 1);

        shunter("password worker").exits(0);
        worker.exits(1);
        write("go", "");
        as("worker", "worker --pool p --class cpu", "--", "./job.sh");

        as("submitter", "wait --pool p j").exits(0);
        assertThat(runs()).map(run -> run.substring(0, 3)).containsExactly("j 1", "j 2");
    }

    private Child as(String role, String line, String... more) {
        return shunter(line + " --config " + fileOf(role), more);
    }

    private Path fileOf(String role) {
        return directory.resolve("shunter-data/access/" + role + ".properties");
    }
}
