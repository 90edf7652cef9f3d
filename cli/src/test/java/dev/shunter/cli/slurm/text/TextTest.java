package dev.shunter.cli.slurm.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    private static final ZonedDateTime NOW = ZonedDateTime.parse("2027-01-30T12:30:00Z");
    private static final Syntax SYNTAX = new Syntax("noheader,n user,u= jobs,j= job-name= nice? name=", false);

    @ParameterizedTest
    @CsvSource({
        "5,5:00",
        "5:30,6:00",
        "1:02:03,1:03:00",
        "2-3,2-03:00:00",
        "2-3:04,2-03:04:00",
        "0:3601,1:01:00",
        "0,0:00",
        "infinite,0:00",
        "600,10:00:00"
    })
    void aLimitIsRoundedUpToAMinute(String given, String shown) {
        assertThat(Times.brief(Times.limit(given))).isEqualTo(shown);
    }

    @ParameterizedTest
    @CsvSource({
        "now,01-30T12:30",
        "now+90,01-30T12:31:30",
        "now+2hours,01-30T14:30",
        "now-1day,01-29T12:30",
        "16:00,01-30T16:00",
        "9:15,01-31T09:15",
        "4pm,01-30T16:00",
        "teatime,01-30T16:00",
        "midnight,01-31T00:00",
        "noon,01-31T12:00",
        "tomorrow,01-31T00:00",
        "2027-03-01,03-01T00:00",
        "2027-03-01T07:00:05,03-01T07:00:05",
        "0301,03-01T00:00",
        "03/01/27-07:00,03-01T07:00"
    })
    void aTimeToBeginIsRead(String given, String meant) {
        assertThat(Times.instant(given, NOW, true))
                .isEqualTo(LocalDateTime.parse("2027-" + meant).toInstant(java.time.ZoneOffset.UTC));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "x", "now+1fortnight", "25:00", "2027-13-01", "7"})
    void anyOtherIsRefused(String given) {
        assertThatThrownBy(() -> Times.instant(given, NOW, true)).hasMessageContaining("is not a time");
    }

    @ParameterizedTest
    @CsvSource({"100,100M", "4g,4G", "1GB,1G", "1536,1536M", "1K,1M", "0,0", "2T,2T"})
    void memoryCountsInMegabytes(String given, String shown) {
        assertThat(Sizes.write(Sizes.read(given))).isEqualTo(shown);
    }

    @Test
    void optionsComeInEveryForm() {
        Options options = SYNTAX.read(
                List.of("7", "-nu", "ada", "-j1,2_[3,4]", "--jobs", "5", "--nice", "--job-n=a=b", "--", "-n"));

        assertThat(options.names()).containsExactly("noheader", "user", "jobs", "nice", "job-name");
        assertThat(options.list("jobs")).containsExactly("1", "2_[3,4]", "5");
        assertThat(options.get("job-name")).isEqualTo("a=b");
        assertThat(options.operands()).containsExactly("7", "-n");
        assertThatThrownBy(() -> SYNTAX.read(List.of("--job=1"))).hasMessageContaining("ambiguous: jobs, job-name");
        assertThatThrownBy(() -> SYNTAX.read(List.of("-u"))).hasMessageContaining("requires an argument");
    }

    @Test
    void aValueCannotReachTheTerminalOrAddARow() {
        Options options = new Options();
        options.add("format", "%.4i\t%3j|%j%%");
        Columns<String> table = Columns.of(
                options,
                "",
                List.of(
                        Columns.Field.constant('i', "id", "ID", "7"),
                        new Columns.Field<String>('j', "name", "NAME", name -> name)));

        assertThat(table.heading()).isEqualTo("  ID\tNAM|NAME%");
        assertThat(table.row("ab\n\u001b")).isEqualTo("   7\tab\\|ab\\u000a\\u001b%");
        assertThat(table.rowsLike("x", "j").apply("y")).isEqualTo(table.row("y"));
    }
}
