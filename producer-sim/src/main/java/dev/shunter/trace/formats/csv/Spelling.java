package dev.shunter.trace.formats.csv;

import org.jspecify.annotations.Nullable;

/** Spots a heading that was meant to be a native one. */
final class Spelling {
    private Spelling() {}

    /** The native name within a slip or two of this one, or null. */
    static @Nullable String nativeColumnLike(String name) {
        if (name.matches("cpus?|cores|mem")) {
            return name.equals("mem") ? "memory" : "slots";
        }
        // The part after a colon, or after a wrong mark in its place, is a class.
        String[] parts = name.split("[:_. -]", 2);
        for (String known : CsvHeader.NATIVE) {
            boolean hasClass = parts.length == 2 && (known.equals("time") || known.equals("actual"));
            if (isClose(name, known)) {
                return known;
            }
            if (hasClass && name.charAt(parts[0].length()) == ':' && isClose(parts[0], known)) {
                return known + ":" + parts[1];
            }
        }
        return null;
    }

    private static boolean isClose(String typed, String known) {
        int slips = known.length() > 4 ? 2 : 1;
        return Math.abs(typed.length() - known.length()) <= slips && isWithin(typed, known, slips);
    }

    /** A slip adds, drops or changes a letter, or swaps two. */
    private static boolean isWithin(String a, String b, int slips) {
        if (a.isEmpty() || b.isEmpty()) {
            return a.length() + b.length() <= slips;
        }
        if (a.charAt(0) == b.charAt(0)) {
            return isWithin(a.substring(1), b.substring(1), slips);
        }
        boolean swapped = a.length() > 1 && b.length() > 1 && a.charAt(0) == b.charAt(1) && a.charAt(1) == b.charAt(0);
        return slips > 0
                && (isWithin(a.substring(1), b, slips - 1)
                        || isWithin(a, b.substring(1), slips - 1)
                        || isWithin(a.substring(1), b.substring(1), slips - 1)
                        || (swapped && isWithin(a.substring(2), b.substring(2), slips - 1)));
    }
}
