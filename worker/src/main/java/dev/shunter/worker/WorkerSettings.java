package dev.shunter.worker;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a worker offers, and what it runs.
 *
 * @param name its machines are {@code name-1}, {@code name-2} and so on
 * @param command the program and the arguments that go before each job's own
 */
public record WorkerSettings(
        String pool, String machineClass, String name, int slots, List<String> command, Path logDirectory) {
    /** As many as one join record can name. */
    private static final int MAX_SLOTS = 1024;

    public WorkerSettings {
        command = List.copyOf(command);
        if (slots < 1 || slots > MAX_SLOTS) {
            throw new IllegalArgumentException("a worker has from 1 to " + MAX_SLOTS + " slots");
        }
    }

    List<String> machines() {
        return IntStream.rangeClosed(1, slots)
                .mapToObj(slot -> name + "-" + slot)
                .toList();
    }
}
