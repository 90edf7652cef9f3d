package dev.shunter.cli.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.cli.TypedHere;
import dev.shunter.cli.slurm.submit.Sbatch;
import dev.shunter.host.UserDirectories;
import dev.shunter.text.FileFaults;
import dev.shunter.text.ShellWords;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The scripts in one directory that go by the names of Slurm's commands. */
final class Installation {
    private static final String HEAD =
            "#!/bin/sh\n# Made by 'shunter slurm install'. 'shunter slurm uninstall' removes it.\n";

    /** Most shells drop bash's exported functions, such as module, so they are read from where this process was given them. */
    private static final String FUNCTIONS =
            TypedHere.FUNCTIONS + "=$(grep -az ^BASH_FUNC_ /proc/$$/environ 2>/dev/null | base64) ";

    private static final String STEP = """
            # Inside a job, Shunter only says how the step is to be run. Steps ask in turn, since each Java counts against the job's memory.
            if [ -n "${SHUNTER_SLOTS:-}" ]; then
              { _step=$(flock 8 2>/dev/null; %s 3>&1 >&4 8>&- </dev/null); } 4>&1 8>>"${SHUNTER_STEPS:-/dev/null}" || exit
              eval "$_step"
              exit
            fi
            """;

    private final Path directory;

    Installation(Path directory) {
        this.directory = directory.toAbsolutePath().normalize();
    }

    /** All or none. Throws {@link IllegalArgumentException} if any name is another's. */
    void write() {
        List<String> taken = Slurm.NAMES.stream()
                .filter(name -> Files.exists(directory.resolve(name), LinkOption.NOFOLLOW_LINKS)
                        && !isOwn(directory.resolve(name)))
                .toList();
        if (!taken.isEmpty()) {
            throw new IllegalArgumentException(directory + " already has " + String.join(", ", taken)
                    + ", which Shunter did not make, so nothing was written");
        }
        try {
            Files.createDirectories(directory);
            for (String name : Slurm.NAMES) {
                // A job may be running the old one.
                Path fresh = Files.createTempFile(directory, "." + name, null);
                Files.writeString(fresh, HEAD + script(name));
                Files.setPosixFilePermissions(fresh, PosixFilePermissions.fromString("rwxr-xr-x"));
                Files.move(fresh, directory.resolve(name), StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private String script(String name) {
        String launcher = System.getProperty("shunter.launcher");
        if (launcher == null) {
            throw new IllegalArgumentException(
                    "this must be run by the script named shunter, which the commands are to call");
        }
        String jar = new File(System.getProperty("java.class.path").split(File.pathSeparator, 2)[0]).getAbsolutePath();
        String settings =
                "SHUNTER_JAR=" + ShellWords.quoted(jar) + " " + installed("JAVA_HOME", System.getProperty("java.home"))
                        + installed("XDG_DATA_HOME", System.getenv("XDG_DATA_HOME"))
                        + installed("XDG_CACHE_HOME", System.getenv("XDG_CACHE_HOME"));
        String command = ShellWords.quoted(launcher) + " slurm " + name + " \"$@\"";
        if (!List.of("sbatch", "srun", "salloc").contains(name)) {
            return settings + "exec " + command + "\n";
        }
        settings = FUNCTIONS + Sbatch.DIRECTORY + "=" + ShellWords.quoted(directory.toString()) + " " + settings;
        return (name.equals("srun") ? STEP.formatted(settings + command) : "") + settings + "exec " + command + "\n";
    }

    private static String installed(String variable, @Nullable String value) {
        return value == null ? "" : UserDirectories.INSTALLED + variable + "=" + ShellWords.quoted(value) + " ";
    }

    /** Returns their names. */
    List<String> remove() {
        List<String> own = Slurm.NAMES.stream()
                .filter(name -> isOwn(directory.resolve(name)))
                .toList();
        try {
            for (String name : own) {
                Files.delete(directory.resolve(name));
            }
        } catch (IOException e) {
            throw failure(e);
        }
        return own;
    }

    /** Of another Slurm on this search path, and of this directory if it is not on it. */
    List<String> warnings(String path) {
        List<String> warnings = new ArrayList<>();
        boolean found = false;
        for (String entry : new LinkedHashSet<>(List.of(path.split(File.pathSeparator, -1)))) {
            Path place = Path.of(entry).toAbsolutePath().normalize();
            found |= place.equals(directory);
            if (warnings.isEmpty()
                    && Slurm.NAMES.stream()
                            .map(place::resolve)
                            .anyMatch(file -> Files.isExecutable(file) && !isOwn(resolved(file)))) {
                warnings.add("warning: " + place + " has a real Slurm's commands, which these "
                        + (found ? "now hide" : "would hide if they came first on your PATH"));
            }
        }
        if (!found) {
            warnings.add(directory + " is not on your PATH; put it first there");
        }
        return warnings;
    }

    private static Path resolved(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException e) {
            return file;
        }
    }

    private static boolean isOwn(Path file) {
        if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(HEAD.length()), UTF_8).equals(HEAD);
        } catch (IOException e) {
            return false;
        }
    }

    private IllegalArgumentException failure(IOException cause) {
        return new IllegalArgumentException("cannot write in " + directory + ": " + FileFaults.inWords(cause), cause);
    }
}
