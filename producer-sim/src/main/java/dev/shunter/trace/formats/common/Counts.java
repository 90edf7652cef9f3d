package dev.shunter.trace.formats.common;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Counts of processors, nodes and GPUs, as Slurm writes them. What is not one counts as 0. */
public final class Counts {
    private static final Pattern COUNT = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)([KM]?)");
    private static final Pattern GPUS = Pattern.compile("(?:^|,)(?:gres/)?gpu(:[^,=]*?)?[=:](\\d{1,9})(?=$|[,(])");

    private Counts() {}

    /** Reads {@code 16}, or {@code 1.50K} for 1,536. */
    public static long count(String cell) {
        Matcher count = COUNT.matcher(cell);
        return !count.matches()
                ? 0
                : Math.round(Double.parseDouble(count.group(1))
                        * (count.group(2).isEmpty() ? 1 : count.group(2).equals("K") ? 1 << 10 : 1 << 20));
    }

    /** Reads {@code cpu=8,gres/gpu=2,gres/gpu:a100=2}, where the total is given beside each model's count or not at all. */
    public static long gpus(String cell) {
        long byModel = 0;
        for (Matcher gpus = GPUS.matcher(cell); gpus.find(); ) {
            if (gpus.group(1) == null) {
                return Long.parseLong(gpus.group(2));
            }
            byModel += Long.parseLong(gpus.group(2));
        }
        return byModel;
    }
}
