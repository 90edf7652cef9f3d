package dev.shunter.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
}
