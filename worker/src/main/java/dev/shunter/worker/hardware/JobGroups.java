package dev.shunter.worker.hardware;

import dev.shunter.schemas.Text;
import dev.shunter.text.FileFaults;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The control groups in which the kernel holds jobs' processes, and keeps them to their memory. They are made in one that the worker was given. */
public final class JobGroups {
    private static final Logger LOG = LoggerFactory.getLogger(JobGroups.class);
    private static final String PREFIX = "shunter-job-";

    private final Path parent;
    private final boolean unified;
    private final AtomicBoolean warned = new AtomicBoolean();

    /** One run's. */
    public final class Group implements AutoCloseable {
        private final Path directory;
        private final long limit;

        private Group(Path directory, long limit) {
            this.directory = directory;
            this.limit = limit;
        }

        /** To go before a command, which then starts in the group. */
        public List<String> entrance() {
            return List.of(
                    "/bin/sh",
                    "-c",
                    "echo $$ >\"$0\"; exec \"$@\"",
                    directory.resolve("cgroup.procs").toString());
        }

        /** With the files that the kernel keeps in memory for it. Kernels before 5.19 do not say, under version 2. */
        public long peak() {
            return KernelFiles.number(directory.resolve(unified ? "memory.peak" : "memory.max_usage_in_bytes"), limit);
        }

        /** Whether the kernel has killed a process for this group's limit, and not because the whole computer was short. */
        public boolean ranOutOfMemory() {
            if (unified) {
                return KernelFiles.field(KernelFiles.read(directory.resolve("memory.events")), "oom ") > 0;
            }
            // Version 1 counts the kills, whatever their cause.
            return KernelFiles.field(KernelFiles.read(directory.resolve("memory.oom_control")), "oom_kill ") > 0
                    && peak() >= limit * 0.9;
        }

        public Set<Long> processes() {
            return processesIn(directory);
        }

        /** From Linux 5.14 on, this also reaches another user's processes, and those that fork faster than they can be listed. */
        public void kill() {
            try {
                Files.writeString(directory.resolve("cgroup.kill"), "1", StandardOpenOption.WRITE);
            } catch (IOException e) {
                LOG.debug("Cannot kill {} at once", directory, e);
            }
        }

        /** One in which the job has left a process stays, until {@link #tidy} finds it empty. */
        @Override
        public void close() {
            remove(directory);
        }
    }

    private JobGroups(Path parent, boolean unified) {
        this.parent = parent;
        this.unified = unified;
    }

    /**
     * Null if the worker has no such group. Throws {@link IllegalArgumentException} if the one that it was told of cannot be used.
     *
     * @param given null for its own, if that has been delegated to it
     */
    public static @Nullable JobGroups in(@Nullable Path given) {
        Path parent = given != null ? given.toAbsolutePath() : new OwnControlGroup(Path.of("/proc")).unified();
        try {
            return parent == null || (given == null && !isDelegated(parent)) ? null : prepare(parent);
        } catch (IOException e) {
            String cause = "cannot use the control group " + parent + ": " + FileFaults.inWords(e);
            if (given != null) {
                throw new IllegalArgumentException(cause, e);
            }
            LOG.warn("Watching jobs' memory instead, since it {}", Text.printable(cause));
            return null;
        }
    }

    /**
     * Only systemd can say, since a user may write in the groups of all their units, and root in any. A unit with an older process than
     * the worker was delegated to that one.
     */
    private static boolean isDelegated(Path group) {
        String unit = String.valueOf(group.getFileName());
        String manager = group.toString().contains("/user@") ? "--user" : "--system";
        Instant start = ProcessHandle.current().info().startInstant().orElse(Instant.MAX);
        return unit.matches(".+\\.(service|scope)")
                && hasMemoryController(group)
                && Files.isWritable(group)
                && processesIn(group).stream()
                        .flatMap(
                                pid -> ProcessHandle.of(pid)
                                        .flatMap(process -> process.info().startInstant())
                                        .stream())
                        .noneMatch(start::isAfter)
                && "yes"
                        .equals(Programs.outputOf(
                                "systemctl", manager, "show", "--property=Delegate", "--value", "--", unit));
    }

    private static Set<Long> processesIn(Path group) {
        return KernelFiles.read(group.resolve("cgroup.procs"))
                .lines()
                .map(Long::valueOf)
                .collect(Collectors.toSet());
    }

    private static boolean hasMemoryController(Path group) {
        return List.of(KernelFiles.read(group.resolve("cgroup.controllers")).split(" ", -1))
                .contains("memory");
    }

    private static JobGroups prepare(Path parent) throws IOException {
        boolean unified = hasMemoryController(parent);
        if (!unified && !Files.exists(parent.resolve("memory.limit_in_bytes"))) {
            throw new IOException("it is no control group with the memory controller");
        } else if (!Files.isWritable(parent)) {
            throw new AccessDeniedException(parent.toString());
        }
        if (unified) {
            if (processesIn(parent).contains(ProcessHandle.current().pid())) {
                stepAside(parent);
            }
            Files.writeString(parent.resolve("cgroup.subtree_control"), "+memory");
        }
        return new JobGroups(parent, unified);
    }

    /** A group that hands a controller down can hold no process itself. The worker may have some beside it, which may start more. */
    private static void stepAside(Path parent) throws IOException {
        Path aside = Files.createDirectories(parent.resolve("worker")).resolve("cgroup.procs");
        for (int round = 0; round < 10; round++) {
            for (long pid : processesIn(parent)) {
                try {
                    Files.writeString(aside, Long.toString(pid));
                } catch (IOException e) {
                    LOG.debug("Process {} has ended", pid, e);
                }
            }
        }
    }

    @Override
    public String toString() {
        return parent.toString();
    }

    /** Null if it cannot be made. The limit may be {@link Long#MAX_VALUE}. Swap would only let a job crawl on past its limit, so it gets none. */
    public @Nullable Group open(String name, long limit) {
        Path directory = parent.resolve(PREFIX + name);
        try {
            Files.createDirectory(directory);
            if (limit != Long.MAX_VALUE) {
                Files.writeString(
                        directory.resolve(unified ? "memory.max" : "memory.limit_in_bytes"), Long.toString(limit));
                Path swap = directory.resolve(unified ? "memory.swap.max" : "memory.swappiness");
                if (Files.exists(swap)) {
                    Files.writeString(swap, "0");
                }
            }
            return new Group(directory, limit);
        } catch (IOException e) {
            if (!warned.getAndSet(true)) {
                LOG.warn(
                        "Cannot make a control group, so the job's memory is watched instead: {}",
                        Text.printable(e.toString()));
            }
            remove(directory);
            return null;
        }
    }

    /** Removes the groups that are empty, unless their runs may be about to start. */
    public void tidy(Predicate<String> inUse) {
        KernelFiles.names(parent)
                .filter(name -> name.startsWith(PREFIX) && !inUse.test(name.substring(PREFIX.length())))
                .forEach(name -> remove(parent.resolve(name)));
    }

    private static void remove(Path group) {
        if (!group.toFile().delete()) {
            LOG.debug("Cannot remove {}", group);
        }
    }
}
