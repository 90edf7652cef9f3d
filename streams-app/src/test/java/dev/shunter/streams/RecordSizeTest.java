package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.CancelJobs;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordSizeTest {
    private static final int LIMIT = 1_000_000;

    @Test
    void theLargestInputsMakeNoRecordThatItsTopicWouldRefuse(@TempDir Path state) {
        try (RouterDriver router = new RouterDriver(state, 1, Codec.JSON, LIMIT)) {
            List<String> ids =
                    IntStream.range(0, 480).mapToObj(i -> i + "\1".repeat(250)).toList();
            ids.forEach(
                    id -> router.send(request(id).setClasses(List.of("absent")).build()));
            router.send(
                    request("last").setAfter(ids).build(),
                    request("escapes").setArgs(List.of("\1".repeat(130_000))).build());
            for (int part = 0; part < 15; part++) {
                String name = part + "\"".repeat(70);
                router.send(new Join(
                        "p",
                        "w",
                        "cpu",
                        IntStream.range(0, 1000).mapToObj(i -> name + i).toList(),
                        false));
            }
            router.send(request("wide").setSlots(14_000).build(), new CancelJobs("p", null));
            router.pass(Duration.ofSeconds(8));

            for (Topic topic : List.of(Topic.ASSIGNMENTS, Topic.STARTS, Topic.COMPLETIONS, Topic.STATUS, Topic.JOBS)) {
                assertThat(router.raw(topic).stream()
                                .mapToInt(record -> (record.value() == null ? 0 : record.value().length)
                                        + Stream.of(record.headers().toArray())
                                                .mapToInt(header -> header.value().length)
                                                .sum())
                                .max()
                                .orElseThrow())
                        .as("%s", topic)
                        .isBetween(100_000, LIMIT - 1000);
            }
        }
    }

    private static JobRequest.Builder request(String id) {
        return JobRequest.newBuilder().setPool("p").setJob(id);
    }
}
