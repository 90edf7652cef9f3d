package dev.shunter.worker.launch;

import dev.shunter.api.jobs.Origin;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.worker.hardware.KernelFiles;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A job's own command for which {@link StartScript} would do nothing that the system cannot do as it starts a process. */
record PlainCommand(Path file, Map<String, String> variables, String directory) {
    /** In octal, as a job gives its own. Empty if it is not known. */
    private static final String OWN_UMASK =
            KernelFiles.read(Path.of("/proc/self/status")).replaceFirst("(?s)(?:.*\nUmask:\\s*0*(\\d+))?.*", "$1");

    /**
     * Null if it needs the shell.
     *
     * @param base the variables of the worker's that it gets, beneath its own
     */
    static @Nullable PlainCommand of(
            LaunchSettings launch, String name, Map<String, String> base, Map<String, String> own) {
        String directory = launch.get(LaunchSettings.DIRECTORY);
        String umask = launch.get(LaunchSettings.UMASK);
        if (directory == null
                || launch.has(LaunchSettings.OUTPUT)
                || launch.has(LaunchSettings.ERROR)
                || (umask != null && !umask.equals(OWN_UMASK))) {
            return null;
        }
        Map<String, String> variables = new HashMap<>(base);
        variables.remove("OLDPWD");
        own.forEach((key, value) -> {
            if (Origin.isName(key) || Origin.isFunction(key)) {
                variables.put(key, value);
            }
        });
        variables.put("PWD", directory);

        try {
            Path place = Path.of(directory);
            Path file = name.contains("/") ? place.resolve(name) : find(name, variables.get("PATH"), directory);
            // A file system that hangs then does so here, and not while the other jobs' starts wait for this one.
            return file == null
                            || !Files.isDirectory(place)
                            || !Files.isExecutable(file)
                            || !place.normalize().toString().equals(directory)
                    ? null
                    : new PlainCommand(file, variables, directory);
        } catch (InvalidPathException e) {
            return null;
        }
    }

    private static File within(String directory, String path) {
        return path.startsWith("/") ? new File(path) : new File(directory, path);
    }

    private static @Nullable Path find(String name, @Nullable String path, String directory) {
        return path == null
                ? null
                : Stream.of(path.split(":", -1))
                        .map(entry -> new File(within(directory, entry), name))
                        .filter(File::canExecute)
                        .findFirst()
                        .map(File::toPath)
                        .orElse(null);
    }
}
