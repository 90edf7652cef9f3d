package dev.shunter.cli.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.MockRegistry;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.registry.Framing;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("extended")
class RegistryIT extends LiveTest {
    private static final String OWN_SCHEMA =
            "{'type':'record','name':'JobRequest','fields':[{'name':'pool','type':'string'},{'name':'job','type':'string'}]}"
                    .replace('\'', '"');

    @Test
    void neitherAnOutageNorAFloodOfUnknownIdsLosesOrHoldsUpAGoodJob() throws IOException, GeneralSecurityException {
        try (MockRegistry registry = new MockRegistry(directory.resolve("registry"))) {
            cluster = TestKafka.newCluster();
            String flags = "--partitions 1 --wire registry --schema-registry https://127.0.0.1:" + freePort() + ","
                    + registry.url();
            client("serve --http-port 0 " + flags).exits(1).says("is not trusted");
            environment.put("SHUNTER_KAFKA_SCHEMA_REGISTRY_SSL_TRUSTSTORE_LOCATION", registry.trustStore.toString());
            environment.put("SHUNTER_KAFKA_SCHEMA_REGISTRY_SSL_TRUSTSTORE_PASSWORD", "shunter");
            client("serve --http-port 0 " + flags).exits(1).says("HTTP 401");
            environment.put("SHUNTER_KAFKA_BASIC_AUTH_USER_INFO", "user:secret");
            Child router = serve(flags);
            worker("--class cpu");
            int standard = registry.register(SubmitJob.getClassSchema().toString());

            registry.down = true;
            try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster)) {
                Function<byte[], Future<RecordMetadata>> send =
                        value -> producer.send(new ProducerRecord<>(cluster.name(Topic.ARRIVALS), value));
                cluster.await(send.apply(ByteBuffer.allocate(11)
                        .putInt(1, registry.register(OWN_SCHEMA))
                        .put(5, "\2p\6own".getBytes(UTF_8))
                        .array()));
                IntStream.range(1000, 21_000)
                        .mapToObj(id -> send.apply(Framing.frame(id, job("stray"))))
                        .toList()
                        .forEach(cluster::await);
                cluster.await(send.apply(Framing.frame(standard, job("standard"))));
            }
            assertThat(completionOf("standard").getOutcome()).isEqualTo(Outcome.SUCCEEDED);
            client("submit --pool p --wait").exits(0);
            router.says("Inputs with a new schema id wait").signal("TERM").exits(0);
            assertThat(log.of(Rejection.class)).isEmpty();

            Child successor =
                    client("serve --http-port 0 --data-dir other " + flags).says("waiting: ");
            registry.down = false;
            successor.says("ready");
            assertThat(completionOf("own").getOutcome()).isEqualTo(Outcome.SUCCEEDED);
            client("submit --pool p --wait").exits(0);
            assertThat(log.awaitCount(10, Rejection.class, any -> true))
                    .allMatch(rejection -> rejection.getMessage().endsWith("is not in the schema registry"));

            // As after a tool that copies records without their headers.
            try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster)) {
                Completion copy = Completion.newBuilder(completionOf("own"))
                        .setPool("copied")
                        .setSequence(1)
                        .build();
                cluster.await(producer.send(new ProducerRecord<>(
                        cluster.name(Topic.COMPLETIONS),
                        "copied".getBytes(UTF_8),
                        Framing.frame(registry.register(copy.getSchema().toString()), copy))));
            }
            client("watch --pool copied --no-follow --schema-registry " + registry.url())
                    .exits(0)
                    .says("job own succeeded");
        }
    }
}
