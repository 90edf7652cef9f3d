package dev.shunter.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.shunter.schemas.JobRequest;
import dev.shunter.trace.formats.JobArray;
import dev.shunter.trace.formats.Submissions;
import dev.shunter.trace.formats.TaskLines;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TasksTest {
    private static final TraceOptions OPTIONS = TraceOptions.on(null);

    @Test
    void rangesGiveEachNumberOnce() {
        assertThat(TaskList.parse("10-12,1, 5,20-41:10").numbers()).containsExactly(1, 5, 10, 11, 12, 20, 30, 40);
        assertThat(TaskList.parse("1-1000000").numbers()).hasSize(1_000_000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "1,", "-1", "5-1", "1-5:0", "1-3,2", "0-1000000", "1-999999999", "1-9%2", "1e3", "9999999999"
            })
    void otherRangesAreRefused(String text) {
        assertThatThrownBy(() -> TaskList.parse(text)).isExactlyInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aLineIsItsJobsLastArgumentAndGivesItsNumber() {
        JobArray array = new JobArray(pattern("s"), TaskLines.read(bytes("\ufeff a 'b'\r\n\r\n#c"), "f", OPTIONS));

        assertThat(List.of(array.job(0), array.job(1)))
                .extracting(JobRequest::getJob, JobRequest::getKind, JobRequest::getArgs)
                .containsExactly(tuple("s.1", "s", List.of("x", " a 'b'")), tuple("s.3", "s", List.of("x", "#c")));
    }

    @Test
    void anArrayWithOneJobPastALimitIsRefusedWhole() {
        assertThatThrownBy(() -> new JobArray(pattern("s".repeat(253)), TaskList.parse("1-100")))
                .hasMessageContainingAll("task 100", "256 bytes");
        assertThatThrownBy(() -> new JobArray(
                        pattern("s"), TaskLines.read(bytes("a\n" + "b".repeat(140_000) + "\nc"), "f", OPTIONS)))
                .hasMessageContainingAll("line 2", "larger than the limit");
    }

    @Test
    void aCsvsArgumentsAreSplitAsAShellWould() {
        String csv = """
                job,Args
                a,"-n 5 'two words' ""$HOME \\""q"" '' C:\\dir it\\'s"
                b,
                """;

        assertThat(Submissions.read(bytes(csv), "f", "p", OPTIONS).jobs())
                .extracting(JobRequest::getArgs)
                .containsExactly(List.of("-n", "5", "two words", "$HOME \"q", "", "C:\\dir", "it's"), List.of());
        assertThatThrownBy(() -> Submissions.read(bytes("args\nit's"), "f", "p", OPTIONS))
                .hasMessageContainingAll("line 2", "not closed");
    }

    private static JobRequest pattern(String id) {
        return JobRequest.newBuilder()
                .setPool("p")
                .setJob(id)
                .setArgs(List.of("x"))
                .build();
    }

    private static InputStream bytes(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }
}
