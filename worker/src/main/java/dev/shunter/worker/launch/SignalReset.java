package dev.shunter.worker.launch;

import dev.shunter.worker.hardware.KernelFiles;
import dev.shunter.worker.hardware.Programs;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * A process inherits the signals that its parent ignores, as a worker does HUP under nohup, and a shell cannot even trap them. Such a
 * job would miss its stop signal. {@link PosixSpawn} resets them itself; Java's way of starting a process needs the help of env.
 */
final class SignalReset {
    private static final List<String> ENV = List.of("/usr/bin/env", "--default-signal");

    private SignalReset() {}

    /** The words to go before a program. None if the worker ignores no signal, or if env cannot do it. */
    static List<String> words() {
        // The mask's lowest 31 bits are the standard signals. The C library ignores the next ones for its own ends.
        boolean ignoresSome = KernelFiles.read(Path.of("/proc/self/status"))
                .lines()
                .anyMatch(line -> line.startsWith("SigIgn:") && !line.matches(".*[08]0{7}"));
        return ignoresSome && envCanReset() ? ENV : List.of();
    }

    private static boolean envCanReset() {
        if (Programs.outputOf(ENV.toArray(String[]::new)) != null) {
            return true;
        }
        LoggerFactory.getLogger(SignalReset.class)
                .warn("Jobs may ignore the signals that this worker does, since env has no --default-signal");
        return false;
    }
}
