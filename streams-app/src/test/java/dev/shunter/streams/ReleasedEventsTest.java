package dev.shunter.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.Codec;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Other people's workers and monitors read these bytes. The files hold all that release 3 wrote for the inputs in
 * {@code released-inputs.txt}: each record's topic, key, value and headers.
 */
class ReleasedEventsTest {

    private static final Path RESOURCES = Path.of("src/test/resources");
    private static final List<Topic> OUTPUTS = List.of(
            Topic.ASSIGNMENTS,
            Topic.STARTS,
            Topic.COMPLETIONS,
            Topic.REJECTIONS,
            Topic.STATUS,
            Topic.ESTIMATES,
            Topic.JOBS);

    @ParameterizedTest
    @EnumSource
    void everyRecordIsAsRelease3WroteIt(Codec wire, @TempDir Path state) throws IOException {
        List<String> written = new ArrayList<>();
        try (RouterDriver router = new RouterDriver(state, 1, wire, 16 << 20)) {
            for (String line : Files.readAllLines(RESOURCES.resolve("released-inputs.txt"))) {
                if (!line.isBlank() && !line.startsWith("#")) {
                    play(router, line.split(" +", 2));
                    OUTPUTS.forEach(topic -> router.raw(topic)
                            .forEach(record -> written.add(describe(wire, topic, asReleased(wire, topic, record)))));
                }
            }
        }
        // The answer to a change of shares is a further status.
        written.removeIf(line -> line.startsWith("status\t") && line.contains("\tshunter.answers="));
        String name = "released-events-" + wire.name().toLowerCase(Locale.ROOT) + ".tsv";
        Files.write(Path.of("target", name), written);

        List<String> released = Files.readAllLines(RESOURCES.resolve(name));
        assertThat(written).hasSameSizeAs(released);
        for (int i = 0; i < released.size(); i++) {
            assertThat(withoutAdditions(written.get(i), released.get(i)))
                    .as("line %d", i + 1)
                    .isEqualTo(released.get(i));
        }
    }

    /** The manual has readers skip new headers. There are three: the facts, the mark of an answer, and details on the answer to a plain job. */
    private static String withoutAdditions(String now, String released) {
        String known = now.replaceAll("\tshunter.(facts|answers)=[^\t]*", "");
        boolean isAnswer = now.startsWith("assignments\t");
        return isAnswer && !released.contains("\tshunter.details=")
                ? known.replaceFirst("\tshunter.details=[^\t]*", "")
                : known;
    }

    private static TestRecord<byte[], byte[]> asReleased(Codec wire, Topic topic, TestRecord<byte[], byte[]> record) {
        if (topic == Topic.REJECTIONS && Codec.decode(topic, record.value()) instanceof Rejection rejection) {
            // A message that lists the known keys goes on past release 3's last one.
            rejection.setMessage(rejection.getMessage().replaceFirst("(?<=, resumable), .*", ""));
            return new TestRecord<>(record.key(), wire.encode(rejection), record.headers());
        }
        return topic == Topic.ESTIMATES ? withoutOwner(wire, record) : record;
    }

    /** Release 3 kept one estimate for all the owners of a kind. */
    private static TestRecord<byte[], byte[]> withoutOwner(Codec wire, TestRecord<byte[], byte[]> record) {
        KindEstimate estimate =
                record.value() == null ? null : (KindEstimate) Codec.decode(Topic.ESTIMATES, record.value());
        if (estimate != null && estimate.getKind() != null) {
            estimate.setOwner(null);
        }
        byte[] key = new String(record.key(), UTF_8).split("\n", -1)[0].getBytes(UTF_8);
        return new TestRecord<>(key, estimate == null ? null : wire.encode(estimate), record.headers());
    }

    private static void play(RouterDriver router, String[] step) {
        switch (step[0]) {
            case "pass" -> router.pass(Duration.ofMillis(Long.parseLong(step[1])));
            case "arrivals" -> router.json(Topic.ARRIVALS, step[1]);
            default -> {
                String[] parts = step[1].split(" \\| ", 2);
                router.report(parts[0], parts.length == 1 ? null : parts[1]);
            }
        }
    }

    private static String describe(Codec wire, Topic topic, TestRecord<byte[], byte[]> record) {
        Function<byte[], String> text = bytes ->
                wire == Codec.JSON ? new String(bytes, UTF_8) : HexFormat.of().formatHex(bytes);
        List<String> fields = new ArrayList<>(List.of(
                topic.label(),
                record.key() == null ? "-" : new String(record.key(), UTF_8).replace('\0', '/'),
                record.value() == null ? "-" : text.apply(record.value())));
        record.headers().forEach(header -> fields.add(header.key() + "=" + text.apply(header.value())));
        return String.join("\t", fields);
    }
}
