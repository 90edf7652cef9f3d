package dev.shunter.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.client.Cluster;
import dev.shunter.client.KafkaSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** SASL_SSL, with no ACL but those in the table of docs/operations.md. */
@Tag("extended")
class SecurityIT extends LiveTest {
    private static final String PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";
    private static final List<String> ROLES = List.of("submitter", "worker", "router", "monitor");

    private String servers;

    @Test
    void eachRoleCanDoItsWorkAndNoMore() throws IOException, InterruptedException {
        try (EmbeddedBroker broker = secureBroker();
                Cluster superUser = new Cluster(broker.bootstrapServers(), "shunter")) {
            superUser.await(superUser.admin().createAcls(documentedAcls()).all());
            List<Child> all = new ArrayList<>();
            all.add(as("router", "serve --http-port 0").says("ready"));
            all.add(as("worker", "worker --pool p --class cpu", "--", "sh", "-c", "env")
                    .says("Joined"));
            Web monitor = Web.of(as("monitor", "monitor --http-port 0"));

            environment.put("SHUNTER_LOG", "debug");
            all.add(as("submitter", "submit --pool p --time cpu=1s --id a --wait")
                    .says("job a succeeded"));
            environment.remove("SHUNTER_LOG");
            all.add(as("submitter", "status --job a").exits(0));
            all.add(as("submitter", "estimates --pool p").exits(0));
            monitor.awaitPool("p", pool -> pool.at("/totals/succeeded").asInt() == 1);
            await().until(() -> monitor.json("api/pools").get("lag").has("arrivals"));
            assertThat(read("shunter-logs/p/a.1.log")).contains("SHUNTER_JOB=a").doesNotContain("secret");
            assertThat(all).noneMatch(child -> (child.out() + child.err()).contains("secret-of"));

            assertThat(as("worker", "submit --pool p --time cpu=1s").exits(1).err())
                    .contains("check the ACLs");
            try (Cluster submitter = new Cluster(
                            servers,
                            "shunter",
                            KafkaSettings.load(
                                    directory.resolve("kafka.properties"), credentials("submitter", "submitter")));
                    KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(submitter)) {
                assertThatThrownBy(() -> producer.send(new ProducerRecord<>("shunter.starts", new byte[1]))
                                .get())
                        .hasCauseInstanceOf(TopicAuthorizationException.class);
            }

            environment.putAll(credentials("submitter", "nobody"));
            for (String command : List.of("submit --pool p --time cpu=1s", "serve --http-port 0 --data-dir other")) {
                assertThat(shunter(command + " --config kafka.properties")
                                .exits(1)
                                .err())
                        .contains("authentication with", "Invalid username or password")
                        .doesNotContain("secret-of");
            }
            all.forEach(Child::close);
        }
    }

    private Child as(String role, String line, String... more) {
        environment.putAll(credentials(role, role));
        return shunter(line + " --config kafka.properties", more);
    }

    private static Map<String, String> credentials(String user, String password) {
        return Map.of(
                "SHUNTER_KAFKA_SASL_JAAS_CONFIG",
                PLAIN + "username=\"" + user + "\" password=\"secret-of-" + password + "\";");
    }

    /** Its plain listener is for the broker itself, and for this test as the cluster's administrator. */
    private EmbeddedBroker secureBroker() throws IOException, InterruptedException {
        Path keys = directory.resolve("keys.p12");
        List<String> keytool = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
        keytool.addAll(Child.words(
                "-genkeypair -keyalg EC -dname CN=localhost -ext SAN=ip:127.0.0.1 -validity 2 -storepass secret-of-store -keystore",
                keys.toString()));
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        int[] ports = freePorts(3);
        servers = "127.0.0.1:" + ports[2];
        write(
                "kafka.properties",
                "bootstrap.servers=" + servers
                        + "\nsecurity.protocol=SASL_SSL\nsasl.mechanism=PLAIN\nssl.truststore.location=" + keys
                        + "\nssl.truststore.password=secret-of-store\n");
        return EmbeddedBroker.start(
                directory.resolve("kafka"),
                ports[0],
                Uuid.randomUuid().toString(),
                Map.of(
                        "listeners",
                                "PLAINTEXT://127.0.0.1:" + ports[0] + ",CONTROLLER://127.0.0.1:" + ports[1]
                                        + ",SASL_SSL://" + servers,
                        "listener.security.protocol.map", "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
                        "controller.quorum.voters", "1@127.0.0.1:" + ports[1],
                        "ssl.keystore.location", keys.toString(),
                        "ssl.keystore.password", "secret-of-store",
                        "sasl.enabled.mechanisms", "PLAIN",
                        "listener.name.sasl_ssl.plain.sasl.jaas.config",
                                PLAIN
                                        + ROLES.stream()
                                                .map(role -> "user_" + role + "=\"secret-of-" + role + "\"")
                                                .collect(Collectors.joining(" "))
                                        + ";",
                        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                        "super.users", "User:ANONYMOUS"));
    }

    private static List<AclBinding> documentedAcls() {
        List<AclBinding> acls = new ArrayList<>();
        Matcher row = Pattern.compile("(?m)^\\| (" + String.join("|", ROLES)
                        + ") \\| ([A-Za-z, ]+) \\| (topic|group|transactional id) \\| (.+) \\|$")
                .matcher(Child.read(Child.ROOT.resolve("docs/operations.md")));
        while (row.find()) {
            for (String operation : row.group(2).split(", ", -1)) {
                for (String name : row.group(4).replace("`", "").split(", ", -1)) {
                    acls.add(new AclBinding(
                            new ResourcePattern(
                                    ResourceType.fromString(row.group(3).replace(' ', '_')),
                                    name.replace("*", ""),
                                    name.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL),
                            new AccessControlEntry(
                                    "User:" + row.group(1),
                                    "*",
                                    AclOperation.fromString(operation.replace("Configs", "_Configs")),
                                    AclPermissionType.ALLOW)));
                }
            }
        }
        return acls;
    }
}
