package dev.shunter.scheduler;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * How far a job has come that is resumable, or has been stopped.
 *
 * @param runs those that have ended, and whose work it has kept
 * @param worked the time that they worked, by class
 * @param current while it runs
 */
public record Progress(
        int runs, Map<String, Long> worked, @Nullable Current current) {
    public static final Progress NONE = new Progress(0, Map.of(), null);

    /**
     * The run that is under way. Its times are on its own class, and were fixed as it started.
     *
     * @param whole the estimate for the whole job
     * @param before the work of its earlier runs
     * @param safeUntil the policy does not stop it sooner
     * @param stop once it is being stopped, which was ordered at {@code stoppedAt}
     */
    public record Current(
            long whole,
            long before,
            long safeUntil,
            @Nullable StopCause stop,
            long stoppedAt) {}

    public Progress {
        // Sorted, so that a restored pool adds them up in the same order.
        worked = Collections.unmodifiableMap(new TreeMap<>(worked));
    }

    /** The part of the job that is done, if the whole takes these times. It is over 1 if they are too short. */
    public double partDone(ToLongFunction<String> wholeTime) {
        double part = 0;
        for (Map.Entry<String, Long> work : worked.entrySet()) {
            part += (double) work.getValue() / wholeTime.applyAsLong(work.getKey());
        }
        return part;
    }

    /** With one more run ended. */
    public Progress after(String machineClass, long time) {
        Map<String, Long> all = new HashMap<>(worked);
        all.merge(machineClass, time, Long::sum);
        return new Progress(runs + 1, all, null);
    }

    public Progress with(@Nullable Current run) {
        return new Progress(runs, worked, run);
    }
}
