package dev.shunter.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.Access;
import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.Network;
import java.io.IOException;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code serve --listen} in one network namespace, and its users in another. */
@Tag("extended")
class TwoComputersIT extends LiveTest {
    private static final String WORKER = " --config shunter-data/access/worker.properties ";
    private static final String SUBMITTER = " --config shunter-data/access/submitter.properties ";

    @Test
    void jobsRunAcrossTheLinkAndSurviveItsCutAndStrangersAreRefused() throws IOException, GeneralSecurityException {
        write(
                "hosts",
                Network.HEAD_ADDRESS + " head.example.org\n127.0.0.1 localhost "
                        + InetAddress.getLocalHost().getHostName() + "\n");
        environment.put("SHUNTER_JAVA_OPTS", "-Xmx512m -XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=hosts");
        try (Network network = new Network()) {
            Build head = network.onHead();
            Build node = network.onNode();
            Child serve = shunter(head, "serve --listen head.example.org --partitions 1")
                    .says("ready");
            assertThat(serve.err()).contains("worker.properties --pool lab --as-submitter");
            shunter(head, "pool open lab --lease 3s" + SUBMITTER).exits(0);
            Child worker = shunter(node, "worker --pool lab --class gpu" + WORKER + "-- ./job.sh")
                    .says("Joined");
            environment.put("SHUNTER_POOL", "lab");
            shunter(node, "submit --id hello --wait" + SUBMITTER + "-- args hello")
                    .exits(0);
            assertThat(shunter(head, "logs hello" + SUBMITTER).exits(0).out()).isEqualTo("[hello]\n");

            shunter(head, "submit --id long --array 1-3" + SUBMITTER + "-- hold go")
                    .exits(0);
            await().until(() -> runs().size() == 2);
            network.setLink(false);
            await().until(() -> shunter(head, "jobs --state held" + SUBMITTER)
                    .exits(0)
                    .err()
                    .contains("3 held"));
            network.setLink(true);
            worker.says("given this worker up for lost");
            write("go", "");
            shunter(node, "wait long" + SUBMITTER).exits(0);
            assertThat(runs()).hasSize(5);

            String file = read("shunter-data/access/submitter.properties");
            Access foreign = new Access(directory.resolve("foreign"));
            foreign.prepare("head.example.org");
            String otherAuthority = Base64.getEncoder()
                    .encodeToString(KeyStore.getInstance(
                                    foreign.secrets().resolve("authority.p12").toFile(), "shunter".toCharArray())
                            .getCertificate("authority")
                            .getEncoded());
            Map<String, String> refusals = Map.of(
                    "bootstrap.servers=head.example.org:9092",
                    "wants TLS",
                    file.replaceFirst("sasl.jaas.*", ""),
                    "give no password",
                    file.replaceFirst("password=\"", "$0x"),
                    "check the user, the password",
                    file.replaceFirst("(BEGIN CERTIFICATE-----).*(-----END)", "$1 " + otherAuthority + " $2"),
                    "one that the settings trust",
                    file.replace("head.example.org", Network.HEAD_ADDRESS),
                    "No subject alternative names matching",
                    read("shunter-data/access/worker.properties"),
                    "refused access to the user 'worker'");
            // The other computer has a home of its own, with no link to the owner's login.
            environment.put("XDG_STATE_HOME", directory.resolve("node").toString());
            refusals.forEach((settings, message) -> {
                write("stranger.properties", settings);
                assertThat(shunter(node, "submit --config stranger.properties")
                                .exits(1)
                                .err())
                        .contains(message);
            });
            assertThat(shunter(node, "worker --class gpu --bootstrap-server head.example.org:9092 -- true")
                            .exits(1)
                            .err())
                    .as("it does not wait for five minutes")
                    .contains("wants TLS");

            List<String> inner = new ArrayList<>(network.listeners());
            assertThat(inner.remove(Network.HEAD_ADDRESS + ":9092") && inner.remove("127.0.0.1:8080"))
                    .as("%s", inner)
                    .isTrue();
            assertThat(inner).hasSize(2).allMatch(address -> address.startsWith("127.0.0.1:"));
            inner.stream()
                    .map(address -> shunter(head, "status --bootstrap-server " + address))
                    .toList()
                    .forEach(status -> status.exits(1));
            environment.put("SHUNTER_KAFKA_SECURITY_PROTOCOL", "SASL_PLAINTEXT");
            environment.put("SHUNTER_KAFKA_SASL_MECHANISM", "PLAIN");
            environment.put(
                    "SHUNTER_KAFKA_SASL_JAAS_CONFIG",
                    "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"broker\" password=\"guess\";");
            inner.forEach(address ->
                    shunter(head, "status --bootstrap-server " + address).says("Invalid username or password"));
        }
    }
}
