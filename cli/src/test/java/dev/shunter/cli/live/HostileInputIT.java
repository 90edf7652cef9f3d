package dev.shunter.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class HostileInputIT extends LiveTest {
    private static final int RECORDS = 10_000;
    private static final int GOOD_JOBS = 200;

    @Test
    @Tag("extended")
    void tenThousandBadRecordsAreEachRejectedIn512MegabytesWhileGoodJobsRun() {
        Child router = serve("--wire json");
        worker("--class cpu --slots 2");
        Random random = new Random(1);
        List<Future<RecordMetadata>> written = new ArrayList<>();
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster);
                Publisher publisher = new Publisher(cluster)) {
            for (int i = 0; i < RECORDS; i++) {
                Topic topic = i % 7 == 0 ? Topic.REPORTS : Topic.ARRIVALS;
                written.add(producer.send(new ProducerRecord<>(
                        cluster.name(topic), i % 3 == 0 ? null : "p".getBytes(UTF_8), hostile(i, random))));
                if (i % (RECORDS / GOOD_JOBS) == 0) {
                    producer.flush();
                    publisher.send(job("good" + i));
                }
            }
        }
        assertThat(log.awaitCount(RECORDS, Rejection.class, any -> true).stream()
                        .map(it -> it.getTopic() + "-" + it.getPartition() + "@" + it.getOffset())
                        .sorted()
                        .toList())
                .isEqualTo(written.stream()
                        .map(at -> cluster.await(at).toString())
                        .sorted()
                        .toList());
        assertThat(log.awaitCount(GOOD_JOBS, Completion.class, any -> true))
                .hasSize(GOOD_JOBS)
                .allMatch(end -> end.getOutcome() == Outcome.SUCCEEDED);
        log.assertNoGapOrRepeat();
        router.signal("TERM").exits(0);
    }

    private static byte[] hostile(int i, Random random) {
        byte[] sound = Codec.AVRO.encode(job("x", "argument"));
        byte[] noise =
                new byte[i % 40 == 0 ? Codec.MAX_INPUT_BYTES + 1 + random.nextInt(850_000) : 1 + random.nextInt(200)];
        random.nextBytes(noise);
        String drain = HexFormat.of().formatHex(Codec.AVRO.encode(new Drain("p", null, List.of())));
        return switch (i % 10) {
            case 0 -> noise;
            case 1 -> Arrays.copyOf(sound, random.nextInt(sound.length));
            // An array of two thousand million items, and a string as long.
            case 2 -> HexFormat.of().parseHex(drain.substring(0, drain.length() - 2) + "f0ffffff0f");
            case 3 -> HexFormat.of().parseHex(drain.substring(0, 20) + "f0ffffff0f");
            case 4 -> ("{\"args\":" + "[".repeat(1 + random.nextInt(20_000))).getBytes(UTF_8);
            case 5 -> "{\"time\":".repeat(10 + random.nextInt(2000)).getBytes(UTF_8);
            case 6 ->
                ("{\"pool\":\"p\",\"time\":{\"cpu\":1e" + (20 + random.nextInt(999_999_999)) + "}}").getBytes(UTF_8);
            case 7 -> Codec.AVRO.encode(job("x".repeat(300 + random.nextInt(5000))));
            case 8 ->
                Codec.AVRO.encode(new SubmitJob(
                        "p", "nan", null, 1L, Map.of("cpu", 1L), Map.of(), Double.NaN, List.of(), 0, null));
            default -> null;
        };
    }
}
