package dev.shunter.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.worker.launch.RunTag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class ProcessFamilyTest {
    @TempDir
    Path directory;

    private final List<Process> started = new ArrayList<>();

    @AfterEach
    void endAll() {
        started.forEach(Process::destroyForcibly);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(sleep 300 & echo $!)",
                "(setsid sleep 300 & echo $!)",
                "(env -i sleep 300 & echo $!)",
                "setsid env -i sleep 300 & echo $!",
                "(setsid env -i sh -c 'sleep 300 >&- & echo $!' | cat)",
                "(trap '' TERM; setsid sleep 300 & echo $!)",
                "(setsid sh -c '(env -i sleep 300 & echo $!); exec sleep 300' &)"
            })
    void howeverAProcessWasStartedItIsEndedAndNoOtherIs(String line) throws Exception {
        Process bystander = start("another run", "exec sleep 300");
        Process job = start("a run", line + "; exec sleep 300");
        ProcessFamily family = new ProcessFamily("a run", job, null);
        long stray = Long.parseLong(job.inputReader(UTF_8).readLine());
        assertThat(family.living()).extracting(ProcessEntry::pid).contains(stray);
        assertThat(family.end(Duration.ofMillis(50))).isEmpty();
        assertThat(ProcessEntry.of(stray)).isNull();
        assertThat(bystander.isAlive()).isTrue();
    }

    @Test
    void onlyADeadWorkersRunIsClearedUpAndNotWhoeverHasItsIdNow() throws Exception {
        RunRegister register = new RunRegister(directory);
        String ours = register.open(Path.of("a.1.log"));
        Process running = start(ours, "exec sleep 300");
        register.started(ours, new ProcessFamily(ours, running, null));

        // The same process id with another start is a worker that has died.
        String dead = ProcessEntry.realm() + "_" + ProcessHandle.current().pid() + "_1_1";
        Process orphan = start(dead, "echo; exec sleep 300");
        Process stranger = start("none", "echo; exec sleep 300");
        assertThat(List.of(
                        orphan.getInputStream().read(),
                        stranger.getInputStream().read()))
                .containsOnly((int) '\n');
        Files.writeString(directory.resolve(".running/" + dead), "b.1.log\n" + stranger.pid() + " 1\n");
        register.clearUp();
        assertThat(orphan.waitFor()).isNotZero();
        assertThat(List.of(running, stranger)).allMatch(Process::isAlive);
        assertThat(register.openLogs()).containsExactly("a.1.log");
    }

    private Process start(String mark, String script) throws IOException {
        ProcessBuilder builder = new ProcessBuilder("setsid", "sh", "-c", script);
        builder.environment().put(ProcessFamily.MARK, mark);
        started.add(new RunTag(mark).start(builder::start));
        return started.get(started.size() - 1);
    }
}
