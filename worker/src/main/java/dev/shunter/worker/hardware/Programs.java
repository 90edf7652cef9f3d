package dev.shunter.worker.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds and asks the programs that a computer has. */
public final class Programs {
    private Programs() {}

    /** Null if there is none. */
    public static @Nullable Path onPath(String name) {
        return onPath(name, System.getenv("PATH"));
    }

    static @Nullable Path onPath(String name, @Nullable String path) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(requireNonNullElse(path, ""))
                .map(directory -> Path.of(directory, name).toAbsolutePath())
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst()
                .orElse(null);
    }

    /** Runs a quick command to its end. Null if it cannot be run, or fails. */
    public static @Nullable String outputOf(String... command) {
        try {
            Process process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
            return process.onExit().join().exitValue() == 0 ? output : null;
        } catch (IOException e) {
            return null;
        }
    }
}
