package dev.shunter.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            90 | 90
            0.0000005 | 0
            0.0000015 | 0.000002
            1e3 | 1000
            1e-999999999 | 0
            .5 | 0.5
            -2s | -2
            250ms | 0.25
            1h 30m | 5400
            1.5 hours | 5400
            1:30:00 | 5400
            2-00:00:01.5 | 172801.5
            1 day, 0:00:02 | 86402
            PT1M30S | 90
            """)
    void readsDurations(String text, String seconds) {
        assertThat(Quantities.format(Quantities.duration(text))).isEqualTo(seconds);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                ".",
                "-",
                "NaN",
                "Infinity",
                "s",
                "5x",
                "1h30",
                "1:30",
                "1:99:00",
                "1e999999999",
                "9999999999999",
                "0x10",
                "1.2.3"
            })
    void refusesAllElse(String text) {
        assertThatThrownBy(() -> Quantities.duration(text)).isExactlyInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> Quantities.decimal(text)).isExactlyInstanceOf(IllegalArgumentException.class);
    }
}
