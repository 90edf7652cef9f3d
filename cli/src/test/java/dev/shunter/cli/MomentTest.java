package dev.shunter.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZonedDateTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MomentTest {
    private static final ZonedDateTime NOW = ZonedDateTime.parse("2027-03-27T12:00+01:00[Europe/Berlin]");

    @ParameterizedTest
    @CsvSource({
        "now, 1970-01-01T00:00:00Z",
        "now+2h, 2027-03-27T13:00:00Z",
        "+90, 2027-03-27T11:01:30Z",
        "22:00, 2027-03-27T21:00:00Z",
        "9:30, 2027-03-28T07:30:00Z",
        "Tomorrow, 2027-03-27T23:00:00Z",
        "2027-07-01, 2027-06-30T22:00:00Z",
        "2027-07-01 08:00, 2027-07-01T06:00:00Z",
        "2027-07-01T08:00:05Z, 2027-07-01T08:00:05Z",
        "2027-07-01T08:00-04:00, 2027-07-01T12:00:00Z"
    })
    void aTimeIsReadByTheLocalClock(String text, Instant time) {
        assertThat(Converters.Moment.parse(text, NOW)).isEqualTo(time);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "soon", "2h", "25:00", "2027-02-30", "1800000000", "now+", "now+-1h"})
    void anythingElseIsRefused(String text) {
        assertThatThrownBy(() -> Converters.Moment.parse(text, NOW)).isInstanceOf(IllegalArgumentException.class);
    }
}
