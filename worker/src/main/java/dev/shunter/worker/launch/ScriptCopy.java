package dev.shunter.worker.launch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A job's script on disk, for one run. It is alone in a directory of the worker's, since Python for one imports from there. */
final class ScriptCopy implements AutoCloseable {

    private static final Pattern INTERPRETER = Pattern.compile("#![ \t]*(\\S+)[ \t]*([^\n]*)");

    private final Path directory;
    private final Path file;
    private final List<String> command = new ArrayList<>();

    /** The shell is for one that names no interpreter. */
    ScriptCopy(String text, String name, String shell, @Nullable Account reader) throws IOException {
        this.directory = TemporaryDirectories.make("script");
        String base = name.substring(name.lastIndexOf('/') + 1).replaceAll("[^\\w.-]", "_");
        this.file = directory.resolve(base.matches("\\w.{0,99}") ? base : "script");
        try {
            Files.writeString(file, text);
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("r-x------"));
            if (reader != null) {
                Files.setAttribute(file, "unix:uid", (int) reader.id());
                Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
            }
        } catch (IOException e) {
            close();
            throw e;
        }
        // As the kernel would, which may not execute from the temporary directory.
        Matcher line = INTERPRETER.matcher(text);
        command.add(line.lookingAt() ? line.group(1) : shell);
        if (line.lookingAt() && !line.group(2).isBlank()) {
            command.add(line.group(2).strip());
        }
        command.add(file.toString());
    }

    List<String> command() {
        return command;
    }

    @Override
    public void close() {
        TemporaryDirectories.delete(directory);
    }
}
