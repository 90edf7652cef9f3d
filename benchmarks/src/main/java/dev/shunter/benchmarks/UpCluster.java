package dev.shunter.benchmarks;

import dev.shunter.cli.ScratchDirectory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** A directory in which shell lines find Shunter's commands, and in which {@code up} keeps its files. Whatever is up there ends with this. */
final class UpCluster implements AutoCloseable {
    private final ScratchDirectory scratch = new ScratchDirectory();

    UpCluster() throws IOException {}

    Path directory() {
        return scratch.path();
    }

    /** In seconds. */
    double time(String line) {
        return Bench.time(shell(line));
    }

    ProcessBuilder shell(String line) {
        ProcessBuilder shell = Bench.shunter("", "--version");
        Path launcher = Path.of(shell.command().get(0));
        shell.environment()
                .putAll(Map.of(
                        "XDG_DATA_HOME",
                        directory().toString(),
                        "XDG_STATE_HOME",
                        directory().resolve("state").toString(),
                        "PATH",
                        directory().resolve("bin") + ":" + launcher.getParent() + ":" + System.getenv("PATH")));
        return shell.command("sh", "-c", line).directory(directory().toFile());
    }

    ProcessHandle process() {
        return ProcessHandle.of(Long.parseLong(Bench.read(directory().resolve("shunter/up"))
                        .lines()
                        .findFirst()
                        .orElseThrow()))
                .orElseThrow();
    }

    /** One of that process's files in /proc. */
    String proc(String name) {
        return Bench.read(Path.of("/proc/" + process().pid(), name));
    }

    @Override
    public void close() throws IOException {
        try (scratch) {
            time("shunter down --now");
        }
    }
}
