package dev.shunter.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.testing.HostedPolicy;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Brokers with the rules of hosted services, as far as a topic policy can play them. */
@Tag("extended")
class HostedKafkaIT extends LiveTest {
    private static EmbeddedBroker broker;

    @BeforeAll
    static void startBroker(@TempDir Path data) {
        broker = EmbeddedBroker.start(
                data,
                0,
                Uuid.randomUuid().toString(),
                Map.of("create.topic.policy.class.name", HostedPolicy.class.getName()));
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    @ParameterizedTest
    @CsvSource({"cloud, segment.bytes=33554432 (now 52428800)", "serverless, max.message.bytes=16777216 (now 8388608)"})
    void theThreeCommandsMakeACluster(String service, String concession) {
        cluster = new Cluster(broker.bootstrapServers(), service);

        assertThat(serve("--partitions 2").err()).contains(concession).doesNotContain("Routing without");
        worker("--class cpu");
        client("submit --pool p --id a --wait", "args", "hosted").exits(0);

        assertThat(client("logs --pool p a").exits(0).out()).isEqualTo("[hosted]\n");
    }

    @Test
    void aLargePoolFitsInKafkasDefaultRecordSize() {
        cluster = new Cluster(broker.bootstrapServers(), "strict");
        serve("--partitions 1 --wire json").says("max.message.bytes=16777216 (left to the cluster)");

        client("replay " + EXAMPLE + " --pool big --machines v100=20000,p100=20000,k80=4")
                .exits(0);

        assertThat(client("status --pool big")
                        .exits(0)
                        .says("more slots than are listed")
                        .out())
                .containsPattern("big +replay .* 40,004 ");
    }

    @Test
    void theUsersSettingsComeFirstAndMayComeThroughAPlugIn() throws IOException {
        Path source = write("Vault.java", """
                import java.util.*;
                import org.apache.kafka.common.config.ConfigData;
                public class Vault implements org.apache.kafka.common.config.provider.ConfigProvider {
                    public ConfigData get(String path) { return new ConfigData(Map.of("id", "plugged-in")); }
                    public ConfigData get(String path, Set<String> keys) { return get(path); }
                    public void configure(Map<String, ?> settings) {}
                    public void close() {}
                }
                """);
        Path plugins = Files.createDirectory(directory.resolve("plug ins"));
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-cp", System.getProperty("java.class.path"), source.toString()))
                .isZero();
        assertThat(java.util.spi.ToolProvider.findFirst("jar")
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                "cf",
                                plugins + "/vault.jar",
                                "-C",
                                directory.toString(),
                                "Vault.class"))
                .isZero();
        write("k.properties", """
                config.providers=vault
                config.providers.vault.class=Vault
                client.id=${vault:id}
                topic.segment.bytes=60000000
                topic.status.segment.bytes=70000000
                topic.segment.ms=
                """);
        cluster = new Cluster(broker.bootstrapServers(), "cloud.own");
        client("serve --http-port 0 --config k.properties").exits(1).says("Vault");

        environment.put("SHUNTER_CLASSPATH", plugins + "/*");
        assertThat(serve("--partitions 1 --config k.properties").err()).doesNotContain("segment.");

        assertThat(routerGroup().members())
                .singleElement()
                .matches(member -> member.clientId().startsWith("plugged-in"));
        assertThat(Stream.of(Topic.STATUS, Topic.JOBS)
                        .map(topic -> new ConfigResource(ConfigResource.Type.TOPIC, cluster.name(topic))))
                .map(topic -> cluster.await(
                                cluster.admin().describeConfigs(List.of(topic)).all())
                        .get(topic)
                        .get("segment.bytes")
                        .value())
                .containsExactly("70000000", "60000000");
    }
}
