package dev.shunter.worker.launch;

import com.sun.security.auth.module.UnixSystem;
import dev.shunter.kafka.Cluster;
import dev.shunter.worker.hardware.KernelFiles;
import dev.shunter.worker.hardware.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What must hold before a worker runs jobs as their users. Each throws {@link IllegalArgumentException}, which says what to change. */
public final class RootChecks {
    private RootChecks() {}

    /** The config is the file that holds the worker's password, if any. */
    public static void require(Cluster cluster, @Nullable Path config, Path logDirectory) {
        if (new UnixSystem().getUid() != 0) {
            throw new IllegalArgumentException("--as-submitter needs root");
        }
        if (Stream.of("setpriv", "setsid", "getent").anyMatch(tool -> Programs.onPath(tool) == null)) {
            throw new IllegalArgumentException("--as-submitter needs setpriv, setsid and getent on the PATH");
        }
        if (cluster.settings()
                .all()
                .getOrDefault("security.protocol", "PLAINTEXT")
                .equalsIgnoreCase("PLAINTEXT")) {
            throw new IllegalArgumentException(
                    "--as-submitter needs a broker with passwords, or anyone could order a job as any user; give --config with the worker's file of 'shunter serve --listen'");
        }
        try {
            // A pipe is read once, and is then empty.
            if (config != null && Files.isRegularFile(config)) {
                requirePrivate(config);
            }
            Files.createDirectories(logDirectory);
            if (!Account.isSystems(ownerOf(logDirectory))) {
                throw new IllegalArgumentException("the log directory " + logDirectory
                        + " is a user's, who could read all jobs' output; choose another with --log-dir");
            }
            Files.setPosixFilePermissions(logDirectory, PosixFilePermissions.fromString("rwx------"));
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot keep users out of the worker's files: " + e, e);
        }
    }

    private static void requirePrivate(Path config) throws IOException {
        if (!Account.isSystems(ownerOf(config))
                || !PosixFilePermissions.toString(Files.getPosixFilePermissions(config))
                        .endsWith("------")) {
            throw new IllegalArgumentException(
                    "jobs could read the password in " + config + "; give it to root with chown, and chmod 600 it");
        }
    }

    private static long ownerOf(Path file) throws IOException {
        return Integer.toUnsignedLong((Integer) Files.getAttribute(file, "unix:uid"));
    }

    /** The words that run setpriv so that a job inherits no capability. An old setpriv cannot drop those of a newer kernel. */
    static List<String> setpriv() {
        String program = String.valueOf(Programs.onPath("setpriv"));
        if (Programs.outputOf(program, "--inh-caps=-all", "/bin/sh", "-c", ":") != null) {
            return List.of(program, "--inh-caps=-all");
        } else if (KernelFiles.read(Path.of("/proc/self/status")).contains("CapInh:\t0000000000000000")) {
            return List.of(program);
        }
        throw new IllegalArgumentException("jobs would inherit this worker's capabilities, since " + program
                + " cannot drop them; install a newer util-linux");
    }
}
