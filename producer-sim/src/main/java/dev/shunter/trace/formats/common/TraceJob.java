package dev.shunter.trace.formats.common;

import dev.shunter.scheduler.Traits;
import org.jspecify.annotations.Nullable;

/**
 * A job as a reader has found it. Its times are in the order of the machines' groups.
 *
 * @param expected null if the trace gives none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record TraceJob(
        String id, long release, long weight, long @Nullable [] expected, long[] actual, double scv, Traits traits) {}
