package dev.shunter.api.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TasksTest {
    @Test
    void rangesGiveEachNumberOnce() {
        Tasks tasks = Tasks.parse("10-12,1, 5,20-41:10");
        assertThat(IntStream.range(0, tasks.size()).map(tasks::number)).containsExactly(1, 5, 10, 11, 12, 20, 30, 40);
        assertThat(Tasks.parse("1-1000000").size()).isEqualTo(1_000_000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "1,",
                "-1",
                "5-1",
                "1-5:0",
                "1-3,2",
                "0-1000000",
                "1-999999999",
                "1-9%",
                "1-9%-1",
                "1-9%2%2",
                "1%2,3",
                "%2",
                "1e3",
                "9999999999"
            })
    void otherRangesAreRefused(String text) {
        assertThatThrownBy(() -> Tasks.parse(text)).isExactlyInstanceOf(IllegalArgumentException.class);
    }
}
