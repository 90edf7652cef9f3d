package dev.shunter.schemas;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Times and weights as people write them, to and from whole millionths, and sizes to bytes. Finer digits round half to even. Text that
 * cannot be read gives an {@link IllegalArgumentException} that quotes it.
 */
public final class Quantities {
    private static final int MAX_LENGTH = 64;
    private static final String NUMBER = "(\\d+(?:\\.\\d*)?|\\.\\d+)";
    private static final Pattern CLOCK =
            Pattern.compile("(?:(\\d+)(?:-|\\s+days?,?\\s+))?(\\d+):([0-5]\\d):([0-5]\\d(?:\\.\\d+)?)");
    private static final Pattern TERM = Pattern.compile("\\G\\s*" + NUMBER + "\\s*(\\p{L}+)");
    private static final Pattern REAL = Pattern.compile("[+-]?" + NUMBER + "([eE][+-]?\\d+)?");
    private static final Pattern ISO = Pattern.compile("P[\\dT][\\dDTHMS.]*");

    private static final Pattern SIZE = Pattern.compile("(?i)" + NUMBER + " ?(?:([KMGT])i?)?B?");

    private Quantities() {}

    /** Reads {@code 12}, {@code -0.5} or {@code 1e3}. */
    public static long decimal(String text) {
        long plain = plain(text);
        if (plain >= 0) {
            return plain;
        }
        try {
            if (text.length() <= MAX_LENGTH) {
                return millionths(new BigDecimal(text));
            }
        } catch (NumberFormatException e) {
            throw unreadable(text, "a number");
        }
        throw unreadable(text, "a number");
    }

    /** Reads the same forms as a plain number, of any size. */
    public static double real(String text) {
        if (text.length() > MAX_LENGTH || !REAL.matcher(text).matches()) {
            throw unreadable(text, "a number");
        }
        return Double.parseDouble(text);
    }

    /** Reads seconds, or {@code 90s}, {@code 1h30m}, {@code 1:30:00}, {@code 2-12:00:00} or {@code PT90S}. */
    public static long duration(String text) {
        long plain = plain(text);
        if (plain >= 0) {
            return plain;
        }
        BigDecimal seconds = text.length() > MAX_LENGTH ? null : seconds(text);
        if (seconds != null) {
            return millionths(seconds);
        }
        if (text.matches("\\d+:\\d\\d")) {
            throw new IllegalArgumentException("'" + Text.excerpt(text)
                    + "' may be hours and minutes or minutes and seconds; write it as H:MM:SS");
        }
        throw unreadable(text, "a time, like 90, 90s, 1h30m or 1:30:00");
    }

    /** Reads bytes, or {@code 500K}, {@code 1.5G}, {@code 20GB} or {@code 2TiB}. All count in powers of 1,024. */
    public static long size(String text) {
        Matcher size = SIZE.matcher(text);
        if (text.length() > MAX_LENGTH || !size.matches()) {
            throw unreadable(text, "a size, like 500M or 20G");
        }
        String unit = size.group(2);
        int power = unit == null ? 0 : 1 + "KMGT".indexOf(unit.toUpperCase(Locale.ROOT));
        BigInteger bytes = times(size.group(1), Math.pow(1024, power))
                .setScale(0, RoundingMode.CEILING)
                .toBigInteger();
        if (bytes.bitLength() > 60) {
            throw new IllegalArgumentException(text + " is too large");
        }
        return bytes.longValue();
    }

    /** The exact decimal, with no trailing zeros. */
    public static String format(long millionths) {
        return BigDecimal.valueOf(millionths, 6).stripTrailingZeros().toPlainString();
    }

    public static long millionths(BigDecimal value) {
        // Checked first, since rounding 1e999999999 or 1e-999999999 would take minutes.
        long digits = (long) value.precision() - value.scale();
        if (value.signum() == 0 || digits < -7) {
            return 0;
        }
        BigInteger whole = digits > 13
                ? null
                : value.movePointRight(6).setScale(0, RoundingMode.HALF_EVEN).toBigInteger();
        if (whole == null || whole.bitLength() >= Long.SIZE) {
            throw new IllegalArgumentException(Text.excerpt(value.toString()) + " is too large");
        }
        return whole.longValue();
    }

    /** The quick way for the usual form, up to 12 digits and 6 decimals. Returns -1 for all else. */
    private static long plain(String text) {
        int point = text.indexOf('.');
        int decimals = point < 0 ? 0 : text.length() - point - 1;
        int whole = point < 0 ? text.length() : point;
        if (whole == 0 || whole > 12 || decimals > 6) {
            return -1;
        }
        long value = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= '0' && c <= '9') {
                value = 10 * value + (c - '0');
            } else if (i != point) {
                return -1;
            }
        }
        for (int i = decimals; i < 6; i++) {
            value *= 10;
        }
        return value;
    }

    private static @Nullable BigDecimal seconds(String text) {
        Matcher clock = CLOCK.matcher(text);
        if (clock.matches()) {
            return times(clock.group(1) == null ? "0" : clock.group(1), 86_400)
                    .add(times(clock.group(2), 3600))
                    .add(times(clock.group(3), 60))
                    .add(times(clock.group(4), 1));
        }
        try {
            if (ISO.matcher(text).matches()) {
                Duration duration = Duration.parse(text);
                return BigDecimal.valueOf(duration.getSeconds()).add(BigDecimal.valueOf(duration.getNano(), 9));
            }
            boolean hasUnit = !text.isEmpty() && Character.isLetter(text.charAt(text.length() - 1));
            return hasUnit ? terms(text) : new BigDecimal(text);
        } catch (NumberFormatException | DateTimeException e) {
            return null;
        }
    }

    private static @Nullable BigDecimal terms(String text) {
        boolean negative = text.startsWith("-");
        String terms = negative ? text.substring(1) : text;
        BigDecimal sum = BigDecimal.ZERO;
        int end = 0;
        for (Matcher term = TERM.matcher(terms); term.find(); end = term.end()) {
            double unit = switch (term.group(2).toLowerCase(Locale.ROOT)) {
                case "us", "µs", "μs" -> 1e-6;
                case "ms" -> 1e-3;
                case "s", "sec", "secs", "second", "seconds" -> 1;
                case "m", "min", "mins", "minute", "minutes" -> 60;
                case "h", "hr", "hrs", "hour", "hours" -> 3600;
                case "d", "day", "days" -> 86_400;
                default -> 0;
            };
            if (unit == 0) {
                return null;
            }
            sum = sum.add(times(term.group(1), unit));
        }
        if (end < terms.length()) {
            return null;
        }
        return negative ? sum.negate() : sum;
    }

    private static BigDecimal times(String number, double unit) {
        return new BigDecimal(number).multiply(BigDecimal.valueOf(unit));
    }

    private static IllegalArgumentException unreadable(String text, String what) {
        return new IllegalArgumentException("'" + Text.excerpt(text) + "' is not " + what);
    }
}
