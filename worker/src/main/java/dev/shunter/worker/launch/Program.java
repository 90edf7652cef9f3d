package dev.shunter.worker.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.worker.hardware.Programs;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The program that the worker's owner named. A job only ever adds arguments to it, and no shell reads them. */
final class Program {

    private final String name;
    private final Path path;
    private final List<String> command = new ArrayList<>();

    /** Throws {@link IllegalArgumentException} if it cannot be run, so that no job has to find that out. */
    Program(List<String> words) {
        this.name = words.get(0);
        Path found = name.contains(File.separator) ? Path.of(name).toAbsolutePath() : Programs.onPath(name);
        if (found == null) {
            throw new IllegalArgumentException(cannotStart("it is not on the PATH"));
        }
        this.path = found;
        String fault = fault();
        if (fault != null) {
            throw new IllegalArgumentException(fault);
        }

        command.add(path.toString());
        command.addAll(words.subList(1, words.size()));
    }

    /** Why it cannot be run now, or null. */
    @Nullable
    String fault() {
        String cause;
        if (Files.isRegularFile(path) && Files.isExecutable(path)) {
            cause = interpreterFault();
        } else if (Files.exists(path)) {
            cause = "it is not an executable file";
        } else {
            cause = "there is no such file";
        }
        return cause == null ? null : cannotStart(cause);
    }

    private String cannotStart(String cause) {
        return "cannot start the program '" + name + "': " + cause;
    }

    /** With a job's arguments appended. */
    List<String> with(List<String> arguments) {
        return Stream.concat(command.stream(), arguments.stream()).toList();
    }

    /** The system would say only that there is no such file, for each job, of a file that is plainly there. */
    private @Nullable String interpreterFault() {
        String start;
        try (InputStream in = Files.newInputStream(path)) {
            start = new String(in.readNBytes(256), UTF_8);
        } catch (IOException e) {
            // A program may be executable and not readable.
            return null;
        }
        Matcher line = Pattern.compile("#![ \t]*([^ \t\n]+)([^\n]*)").matcher(start);
        if (line.lookingAt() && (line.group().endsWith("\r") || !new File(line.group(1)).canExecute())) {
            return line.group().endsWith("\r")
                    ? "it has Windows line ends"
                    : "its interpreter " + line.group(1) + " is missing";
        }
        String named = line.lookingAt() && line.group(1).endsWith("/env")
                ? line.group(2).strip()
                : "";
        return named.matches("\\w[\\w.+-]*") && Programs.onPath(named) == null
                ? "its interpreter " + named + " is not on the PATH"
                : null;
    }
}
