package dev.shunter.trace.formats.common;

import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Text;
import dev.shunter.trace.text.Fields;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Counts of processors, nodes and GPUs, and sizes of memory, as batch systems write them. What is not a count counts as 0. */
public final class Counts {
    private static final Pattern COUNT = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)([KM]?)");
    private static final Pattern GPUS = Pattern.compile("(?:^|,)(?:gres/)?gpu(:[^,=]*?)?[=:](\\d{1,9})(?=$|[,(])");

    private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,18}(?:\\.\\d{1,9})?)([KMGTP]?)([BW]?)");

    private Counts() {}

    /** Reads {@code 16}, or {@code 1.50K} for 1,536. */
    public static long count(String cell) {
        Matcher count = COUNT.matcher(cell);
        if (!count.matches()) {
            return 0;
        }
        int unit = switch (count.group(2)) {
            case "" -> 1;
            case "K" -> 1 << 10;
            default -> 1 << 20;
        };
        return Math.round(Double.parseDouble(count.group(1)) * unit);
    }

    /** Reads a count like {@code 16} or {@code 1.50K}, or throws {@link IllegalArgumentException}. */
    public static long strictCount(String cell) {
        if (!COUNT.matcher(cell).matches()) {
            throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is not a count that a job could have");
        }
        return count(cell);
    }

    /** How many numbers {@code 0-3,7} names. */
    public static long inRanges(String ranges) {
        long count = 0;
        for (String range : Fields.of(ranges, ",")) {
            int dash = range.indexOf('-');
            count += dash < 0 ? 1 : Math.max(1, count(range.substring(dash + 1)) - count(range.substring(0, dash)) + 1);
        }
        return Math.min(Integer.MAX_VALUE, count);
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

    /** Reads what --gres asked for, such as {@code gpu}, {@code gpu:a100} or {@code PER_NODE:gpu:2}, and leaves out what that is for each of. */
    public static long askedGpus(String cell) {
        return gpus(cell.replaceAll("PER_[A-Z]+:", "")
                .replaceAll("(^|,)(gpu(?::[^,:=]*[^,:=\\d][^,:=]*)?)(?=$|,)(?<!\\))", "$1$2:1"));
    }

    /**
     * Reads {@code 1.50G}, {@code 4gb}, or PBS's {@code 512mw}, which are words of 8 bytes. Throws {@link IllegalArgumentException}.
     *
     * @param unit the bytes in a number that names none
     */
    public static long size(String cell, long unit) {
        Matcher size = SIZE.matcher(cell);
        if (!size.matches()) {
            throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is not a size of memory");
        }
        String prefix = size.group(2).toUpperCase(Locale.ROOT);
        double each;
        if (!prefix.isEmpty()) {
            each = 1L << (10 * (1 + "KMGTP".indexOf(prefix)));
        } else if (size.group(3).isEmpty()) {
            each = unit;
        } else {
            each = 1;
        }
        return (long) Math.min(
                (double) Limits.AMOUNT,
                Math.ceil(Double.parseDouble(size.group(1))
                        * each
                        * (size.group(3).equalsIgnoreCase("w") ? 8 : 1)));
    }
}
