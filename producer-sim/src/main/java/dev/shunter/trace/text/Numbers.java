package dev.shunter.trace.text;

import dev.shunter.trace.TraceOptions.DecimalMark;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one file's numbers, with either decimal mark and with or without thousands set apart. */
public final class Numbers {
    private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}(\\s*\\p{L}+)?");
    private static final Pattern GROUPED = Pattern.compile(
            "([+-]?[1-9]\\d{0,2})([.,'’ \u00a0\u202f])(\\d{3}(?:\\2\\d{3})*)((?!\\2)[.,]\\d+)?(\\s*\\p{L}+)?");
    private static final Pattern DECIMAL = Pattern.compile("[+-]?[\\d:-]*[.,]\\d+([eE][+-]?\\d+)?(\\s*\\p{L}+)?");

    private final @Nullable DecimalMark given;
    private final char separator;
    private final Set<DecimalMark> seen = EnumSet.noneOf(DecimalMark.class);

    public Numbers(@Nullable DecimalMark given, char separator) {
        this.given = given;
        this.separator = separator;
    }

    /** Learns the file's decimal mark from a cell that can be read only one way. */
    public void observe(String cell) {
        if (cell.length() > 64
                || (cell.indexOf(',') < 0 && (cell.indexOf('.') < 0 || seen.contains(DecimalMark.POINT)))
                || EITHER.matcher(cell).matches()) {
            return;
        }
        Matcher grouped = GROUPED.matcher(cell);
        if (grouped.matches() && grouped.group(4) == null) {
            if (grouped.group(2).matches("[.,]")) {
                seen.add(grouped.group(2).equals(".") ? DecimalMark.COMMA : DecimalMark.POINT);
            }
        } else if (grouped.matches() || DECIMAL.matcher(cell).matches()) {
            seen.add(cell.lastIndexOf(',') > cell.lastIndexOf('.') ? DecimalMark.COMMA : DecimalMark.POINT);
        }
    }

    /** The cell with a decimal point and nothing between thousands, or {@link IllegalArgumentException}. */
    public String plain(String cell) {
        if (cell.length() > 64 || isPlain(cell)) {
            return cell;
        }
        if (EITHER.matcher(cell).matches()) {
            boolean comma = cell.indexOf(',') >= 0;
            return comma == (mark(cell, comma) == DecimalMark.COMMA)
                    ? cell.replace(',', '.')
                    : cell.replaceAll("[.,]", "");
        }
        Matcher grouped = GROUPED.matcher(cell);
        if (grouped.matches()) {
            return cell.replace(grouped.group(2), "").replace(',', '.');
        }
        return DECIMAL.matcher(cell).matches() ? cell.replace(',', '.') : cell;
    }

    /** The usual case, which needs no pattern. */
    private boolean isPlain(String cell) {
        boolean pointIsDecimal =
                given == DecimalMark.POINT || (given == null && separator != ';' && !seen.contains(DecimalMark.COMMA));
        int points = 0;
        for (int i = 0; i < cell.length(); i++) {
            char c = cell.charAt(i);
            if ((c < '0' || c > '9') && !(c == '.' && pointIsDecimal && ++points == 1)) {
                return false;
            }
        }
        return true;
    }

    private DecimalMark mark(String cell, boolean comma) {
        if (given != null) {
            return given;
        }
        if (seen.size() == 1) {
            return seen.iterator().next();
        }
        // Spreadsheets separate fields with semicolons just where the comma is the decimal mark.
        if (seen.isEmpty() && comma == (separator == ';')) {
            return comma ? DecimalMark.COMMA : DecimalMark.POINT;
        }
        throw new IllegalArgumentException(
                "'" + cell
                        + "' may hold a decimal mark or a thousands separator; settle it with --decimal point or --decimal comma");
    }
}
