package dev.shunter.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.api.jobs.Tasks;
import dev.shunter.trace.formats.Submissions;
import dev.shunter.trace.formats.TaskLines;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class JobFilesTest {
    private static final TraceOptions OPTIONS = TraceOptions.on(null);

    @Test
    void aLineGivesItsTaskItsNumber() {
        Tasks tasks =
                TaskLines.read(bytes("\ufeff a 'b'\r\n\r\n#c"), "f", OPTIONS).tasks();

        assertThat(tasks.lines()).containsExactly(" a 'b'", "#c");
        assertThat(List.of(tasks.number(0), tasks.number(1))).containsExactly(1, 3);
    }

    @Test
    void aLaunchSettingThatWouldBeLeftOutIsRefused() {
        assertThatThrownBy(() -> Submissions.read(bytes("{}\n{\"launch\": {\"odd\": \"x\"}}"), "f", "p", OPTIONS))
                .hasMessageContainingAll("line 2", "launch setting odd");
    }

    @Test
    void aCsvsArgumentsAreSplitAsAShellWould() {
        String csv = """
                job,Args
                a,"-n 5 'two words' ""$HOME \\""q"" '' C:\\dir it\\'s"
                b,
                """;

        assertThat(Submissions.read(bytes(csv), "f", "p", OPTIONS).jobs())
                .extracting(job -> job.launch().arguments())
                .containsExactly(List.of("-n", "5", "two words", "$HOME \"q", "", "C:\\dir", "it's"), List.of());
        assertThatThrownBy(() -> Submissions.read(bytes("args\nit's"), "f", "p", OPTIONS))
                .hasMessageContainingAll("line 2", "not closed");
    }

    private static InputStream bytes(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }
}
