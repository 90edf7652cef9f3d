package dev.shunter.cli.live;

import dev.shunter.cli.BadUsage;
import dev.shunter.cli.ResourceOptions;
import dev.shunter.worker.hardware.Gpus;
import dev.shunter.worker.hardware.Hardware;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code worker} and {@code up} are told of their computer. */
final class HardwareOptions {
    @Mixin
    ResourceOptions resources;

    @Option(
            names = "--cgroup",
            paramLabel = "DIR",
            description =
                    "The control group in which to limit jobs' memory. Default: the worker's own, if systemd has delegated it. Without one, the worker measures the jobs itself.")
    @Nullable
    Path controlGroup;

    /**
     * Throws {@link IllegalArgumentException}.
     *
     * @param find whether to find what is not given
     */
    Hardware hardware(boolean find, @Nullable String slotVariable) {
        Long memory = resources.memory() == null && find ? Hardware.findMemory() : resources.memory();
        Integer gpus = resources.gpus();
        boolean slotsAreGpus = Gpus.isList(slotVariable);
        if (slotsAreGpus && gpus != null && gpus > 0) {
            throw new BadUsage("with --slot-variable " + slotVariable + " the slots are the GPUs; give that or --gpus");
        }
        return new Hardware(
                memory == null || memory == 0 ? null : memory,
                gpus != null || (find && !slotsAreGpus) ? Gpus.find(gpus, System.getenv()) : Gpus.NONE,
                resources.others(),
                controlGroup);
    }
}
