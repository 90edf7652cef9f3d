package dev.shunter.cli.live;

import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.UpFiles;
import dev.shunter.host.HostName;
import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import dev.shunter.kafka.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * What the process of {@code up} says of itself, in a file. It counts only while that process holds its data directory.
 *
 * @param joining how another computer joins, or empty
 */
record UpRecord(long pid, String host, Phase phase, String joining) {
    enum Phase {
        STARTING,
        READY,
        /** Its worker has been drained or dismissed, or has failed. */
        NO_WORKER,
        STOPPING
    }

    private static Path file() {
        return UserDirectories.data().resolve("up");
    }

    /** While this exists, a stop does not wait for the jobs. */
    static Path haste() {
        return UserDirectories.data().resolve("stop-now");
    }

    static void write(Phase phase, String joining) {
        try {
            PrivateFiles.write(
                    file(),
                    String.join(
                            "\n", Long.toString(ProcessHandle.current().pid()), HostName.get(), phase.name(), joining));
        } catch (IOException e) {
            throw new IllegalStateException("cannot write " + file() + ": " + e.getMessage(), e);
        }
    }

    /** It may be that of a process which has gone. */
    static @Nullable UpRecord read() {
        try {
            String[] lines = Files.readString(file()).split("\n", 4);
            return lines.length < 4
                    ? null
                    : new UpRecord(Long.parseLong(lines[0]), lines[1], Phase.valueOf(lines[2]), lines[3]);
        } catch (IOException | IllegalArgumentException e) {
            return null;
        }
    }

    static void delete() {
        try {
            Files.deleteIfExists(file());
            Files.deleteIfExists(haste());
        } catch (IOException e) {
            throw new IllegalStateException("cannot delete " + e.getMessage(), e);
        }
    }

    /** Null if nothing is up. Throws {@link IllegalStateException} if that cannot be reached from here. */
    static @Nullable UpRecord ofRunning() {
        UpRecord found = null;
        // The process takes the directory a moment before it says who it is, and lets go of it a moment after.
        for (long deadline = System.nanoTime() + Cluster.PATIENCE.toNanos();
                found == null;
                LockSupport.parkNanos(20_000_000)) {
            if (!DataDirectory.isInUse(UserDirectories.data())) {
                return null;
            } else if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("something other than 'shunter up' is using " + UserDirectories.data());
            }
            found = read();
        }
        if (!found.host.equals(HostName.get()) && !LocalSocket.isLive(UpFiles.socket())) {
            throw new IllegalStateException("it is up on " + found.host + ", which shares " + UserDirectories.data()
                    + "; for another here, set XDG_DATA_HOME to a local directory");
        }
        return found;
    }
}
