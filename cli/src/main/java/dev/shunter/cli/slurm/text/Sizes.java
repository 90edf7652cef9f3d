package dev.shunter.cli.slurm.text;

import dev.shunter.schemas.Quantities;

/** Amounts of memory. */
public final class Sizes {
    public static final long MEGABYTE = 1 << 20;

    private Sizes() {}

    /** In bytes, of whole megabytes, which is also what a bare number counts. Throws {@link IllegalArgumentException}. */
    public static long read(String text) {
        long bytes = Quantities.size(
                !text.isEmpty() && Character.isDigit(text.charAt(text.length() - 1)) ? text + "M" : text);
        return (bytes + MEGABYTE - 1) / MEGABYTE * MEGABYTE;
    }

    /** In the largest unit that holds it exactly. */
    public static String write(long bytes) {
        long amount = (bytes + 1023) / 1024;
        int unit = 0;
        for (; amount > 0 && amount % 1024 == 0 && unit < 3; unit++) {
            amount /= 1024;
        }
        return amount == 0 ? "0" : Long.toString(amount) + "KMGT".charAt(unit);
    }
}
