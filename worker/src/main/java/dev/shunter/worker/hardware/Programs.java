package dev.shunter.worker.hardware;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the programs that a computer has. */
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
}
