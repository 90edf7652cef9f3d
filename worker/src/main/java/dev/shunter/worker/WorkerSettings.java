package dev.shunter.worker;

import dev.shunter.host.Login;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.worker.hardware.Hardware;
import dev.shunter.worker.logs.LogSettings;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a worker offers, and what it runs.
 *
 * @param name its machines are {@code name-1}, {@code name-2} and so on
 * @param command the program and the arguments that go before each job's own, or none if jobs bring their commands
 * @param slotVariable one more variable in which a job is told its slots
 * @param keepsLeftovers whether it only reports the processes that a job leaves behind, and does not end them
 * @param startTimeout how long it waits for the broker and the router when it starts
 * @param runs whose jobs it runs, and under which account
 */
public record WorkerSettings(
        String pool,
        String machineClass,
        String name,
        int slots,
        List<String> command,
        LogSettings logs,
        @Nullable String slotVariable,
        boolean keepsLeftovers,
        Duration startTimeout,
        Runs runs,
        Hardware hardware) {

    /** Whose jobs a worker runs. A job under the worker's account can read all that the worker can. */
    public enum Runs {
        /** Under its own account, the jobs of that account's user and of administrators. With a program, it runs everyone's. */
        FOR_TRUSTED,
        /** Under its own account, everyone's jobs. */
        FOR_EVERYONE,
        /** Everyone's jobs, each under its submitter's account. */
        AS_SUBMITTER
    }

    /** As many as one join record can name. */
    private static final int MAX_SLOTS = 1024;

    public WorkerSettings {
        if (slotVariable != null && !slotVariable.matches("[A-Za-z_][A-Za-z0-9_]*")) {
            throw new IllegalArgumentException(
                    "the slot variable's name must be letters, digits and underscores, like CUDA_VISIBLE_DEVICES");
        }
        command = List.copyOf(command);
        if (slots < 1 || slots > MAX_SLOTS) {
            throw new IllegalArgumentException("a worker has from 1 to " + MAX_SLOTS + " slots");
        }
    }

    /** Those that this process may use, as a number of slots. */
    public static int cores() {
        return Math.min(MAX_SLOTS, Hardware.findCores());
    }

    WorkerSettings withName(String other) {
        return new WorkerSettings(
                pool,
                machineClass,
                other,
                slots,
                command,
                logs,
                slotVariable,
                keepsLeftovers,
                startTimeout,
                runs,
                hardware);
    }

    List<String> abilities() {
        return Stream.of(
                        command.isEmpty() ? "commands" : null,
                        runs == Runs.AS_SUBMITTER ? "users" : null,
                        runs == Runs.FOR_TRUSTED && command.isEmpty() ? LaunchSettings.ONLY_FOR + Login.name() : null,
                        "limits",
                        "stops",
                        "ahead",
                        hardware.gpus().hasInstances() ? "split_gpus" : null,
                        UsageWatch.IS_POSSIBLE ? "memory" : null)
                .filter(Objects::nonNull)
                .toList();
    }

    List<String> machines() {
        return IntStream.rangeClosed(1, slots)
                .mapToObj(slot -> name + "-" + slot)
                .toList();
    }

    /** Counted from 0. */
    int slotOf(String machine) {
        return Integer.parseInt(machine.substring(name.length() + 1)) - 1;
    }
}
