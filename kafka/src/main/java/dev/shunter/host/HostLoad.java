package dev.shunter.host;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Whether this computer has far more to do than it has cores for, as Linux tells. */
public final class HostLoad {
    private static final int TASKS_PER_CORE = 3;

    private HostLoad() {}

    /** Words that say so, or null. */
    public static @Nullable String overload() {
        try {
            double load = Double.parseDouble(
                    Files.readString(Path.of("/proc/loadavg")).split(" ", 2)[0]);
            return describe(load, Runtime.getRuntime().availableProcessors());
        } catch (IOException | NumberFormatException e) {
            return null;
        }
    }

    /** It leaves out the load itself, so that a message which is repeated only when it changes stays the same. */
    static @Nullable String describe(double load, int cores) {
        return load > TASKS_PER_CORE * cores
                ? "this computer is overloaded, with a load average of over " + TASKS_PER_CORE * cores + " on " + cores
                        + " core(s)"
                : null;
    }
}
