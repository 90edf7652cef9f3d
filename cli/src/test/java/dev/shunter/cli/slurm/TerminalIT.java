package dev.shunter.cli.slurm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Child;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** {@code --pty}, and clients that go away. The script terminal.py plays the user. */
@EnabledOnOs(OS.LINUX)
@Tag("extended")
class TerminalIT extends SlurmTest {
    private static final String PLAY = "python3 " + Child.ROOT.resolve("cli/src/test/resources/terminal.py");

    @Test
    void aJobHasARealTerminalAndWhatIsTypedIsNotKept() {
        up("--slots 2");

        for (String scene : List.of("shell", "slurm", "background")) {
            bash(PLAY + " " + scene + " \"$0\"");
        }

        assertThat(bash("shunter logs shell; shunter status --job shell; grep -rl typed_secret state-home || true"))
                .doesNotContain("typed_secret")
                .doesNotContain("state-home");
        assertThat(bash("grep -rl typed_secret data | grep -cv 'shunter.input-\\|shunter.output-' || true"))
                .isEqualTo("0\n");

        // These wait out the same minute.
        bash(PLAY + " killed \"$0\"");
        assertThat(bash("""
        mkfifo endless; exec 3<>endless; echo part >&3
        "$0" run --id piped -c 'touch begun; cat; touch wrong' <endless >/dev/null & client=$!
        until [ -e begun ]; do sleep 0.05; done; kill -9 $client
        shunter wait killed piped 2>&1 | grep -c 'failed' || true
        shunter logs killed; shunter logs piped; ls wrong 2>/dev/null || true
        """))
                .endsWith(
                        "gone\npart\nshunter: the job was ended, since the command that gave it its input has gone\n");
        bash("while grep -rqs typed_secret data; do sleep 1; done");
    }
}
