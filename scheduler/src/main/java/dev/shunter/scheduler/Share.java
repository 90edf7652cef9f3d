package dev.shunter.scheduler;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

/**
 * What one owner may hold of a pool that is shared fairly.
 *
 * @param thousandths their part of each class, against the other owners' who have jobs there
 * @param cap the most slots at once in the whole pool, or 0 for no cap
 * @param gpuCap the most GPUs at once in the whole pool, or 0 for no cap
 */
public record Share(int thousandths, int cap, int gpuCap) {
    public static final Share USUAL = new Share(1000, 0, 0);

    public Share {
        if (thousandths < 1 || thousandths > 1_000_000) {
            throw new IllegalArgumentException("a share must be from 0.001 to 1000");
        }
        if (cap < 0 || cap > Limits.MACHINES) {
            throw new IllegalArgumentException("a cap must be from 1 to " + Limits.MACHINES + " slots, or 0 for none");
        }
        if (gpuCap < 0) {
            throw new IllegalArgumentException("a cap on GPUs must be 1 or more, or 0 for none");
        }
    }

    public boolean isCapped() {
        return cap > 0 || gpuCap > 0;
    }

    /** With those of these that are given. */
    public Share changed(@Nullable Double part, @Nullable Integer slots, @Nullable Integer gpus) {
        return new Share(
                part == null ? thousandths : (int) Math.rint(part * 1000),
                requireNonNullElse(slots, cap),
                requireNonNullElse(gpus, gpuCap));
    }
}
