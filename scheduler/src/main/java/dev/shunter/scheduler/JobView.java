package dev.shunter.scheduler;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An unfinished job at one moment, for monitors.
 *
 * @param place the first machine that it runs on, or the machine or class whose queue it is in
 * @param time its start, or while it is queued its earliest start
 * @param expectedTime in that place, or 0 if the pool can only guess
 * @param awaits the jobs and arrays that must end before it can start
 * @param tally of its array
 */
public record JobView(
        Job job,
        PoolStore.Stage stage,
        int attempt,
        @Nullable String place,
        long time,
        long expectedTime,
        List<String> awaits,
        Note.@Nullable Tally tally,
        @Nullable HoldReason holdReason,
        Progress progress) {}
