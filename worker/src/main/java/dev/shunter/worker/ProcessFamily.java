package dev.shunter.worker;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A job's process and all that it has started, including those whose parents have since exited. */
final class ProcessFamily {
    private static final long LOOK_MILLIS = 50;
    private static final Duration KILL_PATIENCE = Duration.ofSeconds(5);

    private final ProcessHandle root;
    private final Set<ProcessHandle> members = new HashSet<>();

    ProcessFamily(Process process) {
        this.root = process.toHandle();
        members.add(root);
    }

    /** Sends SIGTERM, and SIGKILL to those that are left after the grace. */
    void end(Duration grace) throws InterruptedException {
        living().forEach(ProcessHandle::destroy);
        long killAt = System.nanoTime() + grace.toNanos();
        for (List<ProcessHandle> left = living();
                !left.isEmpty() && System.nanoTime() - killAt < KILL_PATIENCE.toNanos();
                left = living()) {
            if (System.nanoTime() - killAt >= 0) {
                left.forEach(ProcessHandle::destroyForcibly);
            }
            // Java cannot wait for processes that are not its own children.
            Thread.sleep(LOOK_MILLIS);
        }
    }

    private List<ProcessHandle> living() {
        root.descendants().forEach(members::add);
        String session = Long.toString(root.pid());
        ProcessHandle.allProcesses()
                .filter(process -> statField(process, 3).equals(session))
                .forEach(members::add);
        // A zombie is dead, though it counts as alive until something reaps it.
        return members.stream()
                .filter(process -> process.isAlive() && !statField(process, 0).equals("Z"))
                .toList();
    }

    /** A field of Linux's /proc/PID/stat, counted from the state. Empty elsewhere, or if the process has gone. */
    private static String statField(ProcessHandle process, int index) {
        try {
            String stat = Files.readString(
                    Path.of("/proc", Long.toString(process.pid()), "stat"), StandardCharsets.ISO_8859_1);
            String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", index + 2);
            return fields.length > index ? fields[index] : "";
        } catch (IOException e) {
            return "";
        }
    }
}
