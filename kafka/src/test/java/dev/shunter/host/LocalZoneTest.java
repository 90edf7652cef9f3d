package dev.shunter.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocalZoneTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            CET-1CEST,M3.5.0,M10.5.0/3           | Europe/Berlin
            :Europe/Berlin                       | Europe/Berlin
            AEST-10AEDT,M10.1.0,M4.1.0/3         | Australia/Sydney
            <+1030>-10:30<+11>-11,M10.1.0,M4.1.0 | Australia/Lord_Howe
            IST-2IDT,M3.4.4/26,M10.5.0           | Asia/Jerusalem
            IST-1GMT0,M10.5.0,M3.5.0/1           | Europe/Dublin
            XST5XDT                              | America/New_York
            GMT+3                                | America/Sao_Paulo
            IST-5:30                             | Asia/Kolkata
            """)
    void aRuleGivesTheOffsetsOfItsRegionAtEveryHour(String variable, ZoneId region) {
        ZoneId zone = LocalZone.of(variable);
        assertThat(Stream.iterate(Instant.parse("2027-01-01T00:00:00Z"), time -> time.plusSeconds(1800))
                        .limit(3 * 365 * 48))
                .allMatch(time ->
                        zone.getRules().getOffset(time).equals(region.getRules().getOffset(time)));
    }

    @Test
    void aFileGivesItsLastRule(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(directory.resolve("zone"), "TZif2\0\0\nCET-1CEST,M3.5.0,M10.5.0/3\n");
        assertThat(LocalDateTime.parse("2027-07-01T22:00")
                        .atZone(LocalZone.of(":" + file))
                        .toInstant())
                .isEqualTo("2027-07-01T20:00:00Z");
    }

    @Test
    void aRuleThatCannotBeIsRefused() {
        assertThatThrownBy(() -> LocalZone.of("CET-1CEST,M13.5.0,M10.5.0"))
                .hasMessageContaining("cannot read the time zone TZ=CET");
    }
}
