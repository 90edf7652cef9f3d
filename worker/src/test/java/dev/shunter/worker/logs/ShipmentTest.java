package dev.shunter.worker.logs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.LogChunk;
import dev.shunter.schemas.Start;
import dev.shunter.worker.launch.Order;
import dev.shunter.worker.launch.StartTime;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShipmentTest {
    private static final Order ORDER = new Order(
            new Start("p", 1L, 0L, "j", 1, 0L, 1L, "m", "c", "w", 1L, List.of(), null),
            new StartTime(0, true),
            false,
            null,
            List.of("m"),
            List.of(0),
            Map.of(),
            new JobResources(),
            null);

    private final List<LogChunk> chunks = new ArrayList<>();
    private Path file;

    @BeforeEach
    void name(@TempDir Path directory) {
        file = directory.resolve("j.1.log");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 299_999, 300_000, 300_001, 400_000, 400_001, 1_000_000})
    void outputIsWholeUpToTheLimitAndPastItKeepsItsStartAndItsEnd(int size) throws IOException {
        byte[] output = new byte[size];
        new Random(size).nextBytes(output);
        Files.writeString(file, "an earlier job's");
        Shipment shipment = new Shipment(ORDER, file, Files.size(file), 400_000, new StreamMarks());

        for (int at = 0; at < size; at += 70_000) {
            Files.write(file, Arrays.copyOfRange(output, at, Math.min(size, at + 70_000)), StandardOpenOption.APPEND);
            drain(shipment);
        }
        shipment.end(size);
        drain(shipment);

        assertThat(chunks)
                .allSatisfy(chunk -> assertThat(chunk.getData())
                        .isEqualTo(ByteBuffer.wrap(
                                output,
                                (int) chunk.getPosition(),
                                chunk.getData().remaining())));
        assertThat(chunks.stream()
                        .mapToInt(chunk -> chunk.getData().remaining())
                        .sum())
                .isEqualTo(Math.min(size, 400_000));
        assertThat(chunks.get(0).getPosition()).isZero();
        assertThat(chunks)
                .filteredOn(LogChunk::getLast)
                .singleElement()
                .matches(last -> last.getPosition() + last.getData().remaining() == size);
        assertThat(chunks).filteredOn(LogChunk::getAtLimit).hasSize(size > 400_000 - 65_536 ? 1 : 0);
    }

    @Test
    void aLogThatIsEmptiedOrDeletedDoesNotStopItAndWhatWasLostShowsAsAGap() throws IOException {
        Shipment shipment = new Shipment(ORDER, file, 0, 1024, new StreamMarks());
        Files.writeString(file, "first line\n");
        drain(shipment);
        Files.writeString(file, "second\n");
        drain(shipment);
        Files.writeString(file, "a third, which is longer\n");
        drain(shipment);
        Files.delete(file);
        shipment.end(100);
        drain(shipment);

        assertThat(chunks.stream().map(chunk -> UTF_8.decode(chunk.getData()).toString()))
                .containsExactly("first line\n", "second\n", "a third, which is longer\n", "");
        assertThat(chunks.get(3))
                .extracting(LogChunk::getPosition, LogChunk::getLast)
                .containsExactly(100L, true);
    }

    private void drain(Shipment shipment) {
        for (LogChunk chunk = shipment.next(); chunk != null; chunk = shipment.isDone() ? null : shipment.next()) {
            chunks.add(chunk);
        }
    }
}
