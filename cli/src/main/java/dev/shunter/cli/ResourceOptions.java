package dev.shunter.cli;

import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Memory, GPUs and other resources: what a job needs, or what a worker has. */
public final class ResourceOptions {
    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            converter = Converters.Memory.class,
            description =
                    "The memory that a job needs or a worker offers, such as 20G. A job that uses more than it asked for is ended.")
    @Nullable
    Long memory;

    @Option(
            names = "--gpus",
            paramLabel = "N",
            description = "The GPUs that a job needs or a worker offers. A job sees only those that it is given.")
    @Nullable
    Integer gpus;

    @Option(
            names = "--resource",
            paramLabel = "NAME=N",
            split = ",",
            description = "Anything else that a worker counts, such as licence=2.")
    List<String> others = new ArrayList<>();

    public @Nullable Long memory() {
        return memory;
    }

    public @Nullable Integer gpus() {
        if (gpus != null) {
            Resources.of(Map.of(Resources.GPUS, gpus.longValue()));
        }
        return gpus;
    }

    /** Throws {@link IllegalArgumentException}. */
    public Map<String, Long> others() {
        Map<String, Long> amounts = new TreeMap<>();
        for (String given : others) {
            String name = given.substring(0, Math.max(0, given.indexOf('=')));
            if (name.equals(Resources.MEMORY) || name.equals(Resources.GPUS)) {
                throw new BadUsage("give --" + name + " in place of --resource " + name);
            } else if (!given.matches("[^=]+=\\d{1,15}")) {
                throw new BadUsage("--resource takes a name and a whole number, like licence=2, and not '"
                        + Text.excerpt(given) + "'");
            } else if (amounts.put(name, Long.valueOf(given.substring(name.length() + 1))) != null) {
                throw new BadUsage("--resource names '" + Text.excerpt(name) + "' twice");
            }
        }
        if (!amounts.isEmpty()) {
            Resources.of(amounts);
        }
        return amounts;
    }
}
