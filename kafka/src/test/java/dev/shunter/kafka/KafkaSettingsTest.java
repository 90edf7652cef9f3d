package dev.shunter.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KafkaSettingsTest {
    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "ISO-8859-1"})
    void variablesOverrideTheFileAndPrefixesChooseTheClient(String encoding, @TempDir Path directory)
            throws IOException {
        Path file = Files.writeString(
                directory.resolve("c"),
                "client.id=größe \r\nlinger.ms=1\r\nproducer.linger.ms=2\r\nsasl.mechanism=PLAIN\r\n",
                Charset.forName(encoding));
        KafkaSettings settings = KafkaSettings.load(
                file,
                Map.of("SHUNTER_KAFKA_SASL_MECHANISM", "GSSAPI", "SHUNTER_KAFKA_CONSUMER_A__B___C", "x", "OTHER", "y"));
        assertThat(settings.forClient("producer"))
                .isEqualTo(Map.of("client.id", "größe", "linger.ms", "2", "sasl.mechanism", "GSSAPI"));
        assertThat(settings.forClient("consumer"))
                .containsEntry("linger.ms", "1")
                .containsEntry("a_b-c", "x");
    }

    @ParameterizedTest
    @CsvSource({
        "processing.guarantee,at_least_once",
        "main.consumer.isolation.level,read_uncommitted",
        "producer.acks,1",
        "enable.idempotence,false",
        "transactional.id,x",
        "auto.offset.reset,latest",
        "production.exception.handler,x",
        "partitioner.class,x"
    })
    void whatWouldBreakExactlyOnceIsRefused(String key, String value) {
        assertThatThrownBy(() -> new KafkaSettings(Map.of(key, value)))
                .hasMessageContaining(key)
                .hasMessageContaining("exactly-once");
    }

    @ParameterizedTest
    @ValueSource(strings = {"password=\"open\" sesame;", "password=open sesame;", "sesame;", "password=\"open sesame"})
    void aFaultyJaasSettingIsNotQuoted(String ending) {
        KafkaSettings settings = new KafkaSettings(Map.of(
                "security.protocol",
                "SASL_PLAINTEXT",
                "sasl.mechanism",
                "PLAIN",
                "acks",
                "all",
                "sasl.jaas.config",
                "org.apache.kafka.common.security.plain.PlainLoginModule required username=me " + ending));
        try (Cluster cluster = new Cluster("127.0.0.1:1", "t", settings)) {
            assertThatThrownBy(cluster::admin).isInstanceOfSatisfying(ClusterException.class, e -> {
                StringWriter trace = new StringWriter();
                e.printStackTrace(new PrintWriter(trace));
                assertThat(trace.toString()).doesNotContain("sesame");
            });
        }
    }
}
