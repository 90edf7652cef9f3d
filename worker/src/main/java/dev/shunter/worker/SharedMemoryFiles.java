package dev.shunter.worker;

import dev.shunter.worker.launch.Libc;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The memory that a run has put into files in /dev/shm. Only a control group sees all of it. This counts the files that were seen open. */
final class SharedMemoryFiles {
    private static final File DIRECTORY = new File("/dev/shm");

    /** The run begins a moment before this is made, and files' times lag by up to a tick of the kernel. */
    private static final long TICK_MILLIS = 50;

    private final long runStartedAt = System.currentTimeMillis() - TICK_MILLIS;

    /** For each file, the bytes that it had before the run. */
    private final Map<Path, Long> sizesBefore = new HashMap<>();

    private long lastFree = DIRECTORY.getFreeSpace();

    /** Files that the processes have mapped are left out, since those are in the processes' own memory. */
    long bytes(List<ProcessEntry> members) {
        long free = DIRECTORY.getFreeSpace();
        if (free < lastFree) {
            members.stream()
                    .flatMap(ProcessEntry::writtenFiles)
                    .filter(file -> file.startsWith(DIRECTORY.toPath()))
                    .forEach(file -> sizesBefore.computeIfAbsent(file, this::sizeBefore));
        }
        lastFree = free;
        sizesBefore.keySet().removeIf(file -> Libc.spaceOf(file) == null);
        if (sizesBefore.isEmpty()) {
            return 0;
        }
        String mapped = members.stream().map(ProcessEntry::mappings).collect(Collectors.joining());
        return sizesBefore.entrySet().stream()
                .filter(file -> !mapped.contains(" " + file.getKey() + "\n"))
                .mapToLong(file -> Math.max(0, size(file.getKey()) - file.getValue()))
                .sum();
    }

    boolean isWrittenBy(ProcessEntry process) {
        return process.writtenFiles().anyMatch(sizesBefore::containsKey);
    }

    private long sizeBefore(Path file) {
        Libc.FileSpace space = Libc.spaceOf(file);
        return space == null || space.madeAt() > runStartedAt ? 0 : space.bytes();
    }

    private static long size(Path file) {
        Libc.FileSpace space = Libc.spaceOf(file);
        return space == null ? 0 : space.bytes();
    }
}
