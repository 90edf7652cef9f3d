package dev.shunter.trace.formats.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.Text;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One run in a batch system's log.
 *
 * @param requestedTime 0 or less if there is none
 */
public record LoggedJob(
        String id,
        long release,
        long runTime,
        long requestedTime,
        String kind,
        String owner,
        Amount width,
        Amount memory,
        Amount gpus) {
    /** A log's labels are whatever its users typed, so they are made to fit and never refused. So are its amounts. */
    Traits traits() {
        JobNeeds slots = JobNeeds.of((int) Math.max(1, Math.min(Limits.MACHINES, width.value())));
        return Traits.of(
                label(kind, Limits.KIND_BYTES),
                1,
                label(owner, Limits.NAME_BYTES),
                memory.value() == 0 && gpus.value() == 0
                        ? slots
                        : slots.with(Resources.of(Map.of(
                                Resources.MEMORY,
                                Math.min(Limits.AMOUNT, memory.value()),
                                Resources.GPUS,
                                Math.min(Limits.GPUS, gpus.value())))));
    }

    /** An empty one is none. */
    private static @Nullable String label(String text, int maxBytes) {
        String label = Text.printable(text);
        while (label.length() * 3 > maxBytes && label.getBytes(UTF_8).length > maxBytes) {
            label = label.substring(0, label.offsetByCodePoints(Math.min(label.length(), maxBytes + 1), -1));
        }
        return label.isEmpty() ? null : label;
    }
}
