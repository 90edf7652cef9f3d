package dev.shunter.worker.logs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JobLogsTest {
    @ParameterizedTest
    @CsvSource({"build-7.x_1,build-7.x_1", "../../etc/passwd,%2E.%2F..%2Fetc%2Fpasswd", "-rf,%2Drf", "a b+c,a+b%2Bc"})
    void anIdStaysOneHarmlessFileName(String id, String name) {
        assertThat(JobLogs.fileName(id)).isEqualTo(name);
    }

    @Test
    void longIdsStayShortAndDistinct() {
        assertThat(JobLogs.fileName("é".repeat(127) + "a"))
                .hasSize(200)
                .isNotEqualTo(JobLogs.fileName("é".repeat(127) + "b"));
    }

    @Test
    void theTailIsBoundedAndOfThisRunAlone(@TempDir Path directory) throws IOException {
        Path log = Files.writeString(directory.resolve("log"), "x".repeat(9000) + "end");
        assertThat(JobLogs.tail(log, 0)).hasSize(4096).endsWith("end");
        assertThat(JobLogs.tail(log, 9000)).isEqualTo("end");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 400, 2000, 2001, 2100, 50_000})
    void aCappedLogKeepsItsStartAndItsEnd(int length) throws IOException {
        String text = new Random(1)
                .ints(length, 'A', 'Z')
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (CappedLog log = new CappedLog(file, 2000)) {
            for (int at = 0; at < length; at += 333) {
                log.write(text.getBytes(UTF_8), at, Math.min(333, length - at));
            }
        }
        assertThat(file.size()).isLessThanOrEqualTo(2000);
        assertThat(file.toString(UTF_8))
                .isEqualTo(
                        length <= 2000
                                ? text
                                : text.substring(0, 920) + "\nshunter: " + (length - 1920)
                                        + " bytes are left out here\n" + text.substring(length - 1000));
    }

    @Test
    void onlyOldLogsOfEndedRunsAreDeleted(@TempDir Path root) throws IOException {
        JobLogs logs = new JobLogs(new LogSettings(root, null, Duration.ofHours(1), null, 0), "p");
        for (String name : List.of("old.1.log", "running.1.log", "notes.txt", "new.1.log")) {
            assertThat(Files.createFile(root.resolve("p/" + name))
                            .toFile()
                            .setLastModified(name.startsWith("new") ? System.currentTimeMillis() : 1000))
                    .isTrue();
        }
        logs.deleteOld(() -> Set.of("running.1.log"));
        assertThat(root.resolve("p").toFile().list())
                .containsExactlyInAnyOrder("running.1.log", "notes.txt", "new.1.log");
    }

    @Test
    void theOldestLogsGoOnceAllTakeTooMuchSpace(@TempDir Path root) throws IOException {
        JobLogs logs = new JobLogs(new LogSettings(root, null, null, 2500L, 0), "p");
        for (int age = 1; age <= 4; age++) {
            Files.setLastModifiedTime(
                    Files.write(root.resolve("p/j." + age + ".log"), new byte[1000]),
                    FileTime.from(Instant.now().minusSeconds(age)));
        }

        logs.deleteOld(() -> Set.of("j.4.log"));

        assertThat(root.resolve("p").toFile().list()).containsExactlyInAnyOrder("j.1.log", "j.4.log");
    }
}
