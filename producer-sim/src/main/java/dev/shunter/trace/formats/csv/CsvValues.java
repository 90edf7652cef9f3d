package dev.shunter.trace.formats.csv;

import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Numbers;

/**
 * Reads a cell as a time, a size or a number, in the way that its file writes those. Each method throws {@link
 * IllegalArgumentException}.
 *
 * @param memoryUnit the unit that the heading of the column for memory names, or an empty text
 */
record CsvValues(Numbers numbers, String memoryUnit) {
    long duration(String cell, long limit) {
        return Cells.inRange(cell, Quantities.duration(numbers.plain(cell)), limit);
    }

    long number(String cell) {
        return Cells.inRange(cell, Quantities.decimal(numbers.plain(cell)), Limits.WEIGHT);
    }

    double amount(String cell) {
        return Quantities.real(numbers.plain(cell));
    }

    /** A bare number is in the unit that its heading names, or else in bytes. */
    long size(String cell) {
        String plain = numbers.plain(cell);
        return Quantities.size(Character.isDigit(plain.charAt(plain.length() - 1)) ? plain + memoryUnit : plain);
    }

    /** Spreadsheets write TRUE, in the language of their user. */
    static boolean flag(String cell) {
        boolean yes = cell.matches("(?i)true|yes|y|t|1(\\.0)?|wahr|vrai|verdadero");
        if (!yes && !cell.matches("(?i)false|no|n|f|0(\\.0)?|falsch|faux|falso")) {
            throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is not true or false");
        }
        return yes;
    }

    int count(String cell) {
        return (int) Math.min(Integer.MAX_VALUE, whole(cell));
    }

    long whole(String cell) {
        double count = amount(cell);
        if (count != Math.rint(count)) {
            throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is not a whole number");
        }
        return (long) count;
    }
}
