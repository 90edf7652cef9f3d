package dev.shunter.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTimesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "2027-01-01T00:00:00Z",
                "2027-01-01 00:00:00Z",
                "2027-01-01T01:00:00+0100",
                "2026-12-31 19:00:00-05:00"
            })
    void aTimeToBeginIsReadInItsUsualForms(String time) {
        byte[] json = ("{\"begin\":\"" + time + "\"}").getBytes(UTF_8);

        assertThat(((JobSubmission) Codec.decode(Topic.ARRIVALS, json, "p")).getBegin())
                .isEqualTo(Instant.parse("2027-01-01T00:00:00Z"));
    }
}
