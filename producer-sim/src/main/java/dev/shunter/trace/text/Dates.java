package dev.shunter.trace.text;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.TraceOptions.DateOrder;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.EnumSet;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one file's dates, with or without a time of day and an offset, as microseconds of Unix time. */
public final class Dates {
    private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
    private static final Pattern DATE = Pattern.compile(
            "(?:[a-z]{3,9},?\\s+)??(?<first>\\d{1,4}|[a-z]{3,9})(?<mark>[-/. ])\\s*(?<second>\\d{1,2}|[a-z]{3,9}),?\\k<mark>\\s*(?<third>\\d{1,4})"
                    + "(?:(?:t|,?\\s+)(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<seconds>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
                    + "[\\s\u202f]*(?<half>am|pm)?\\s*(?:(?<utc>z|utc|gmt)|(?<offset>[+-]\\d\\d(?::?\\d\\d)?))?)?");

    private static final Pattern DAY_NUMBER = Pattern.compile("(\\d\\d)[, '\\u00a0]?(\\d{3})(?:[.,]\\d+)?");

    private final @Nullable DateOrder given;
    private final ZoneId zone;
    private final Set<DateOrder> seen = EnumSet.noneOf(DateOrder.class);

    public Dates(TraceOptions options) {
        this.given = options.dateOrder();
        this.zone = options.zone();
    }

    /** Learns the file's order from a date whose day is above 12. */
    public void observe(String cell) {
        Matcher date = match(cell);
        if (date != null && isDayAndMonth(date)) {
            if (Integer.parseInt(date.group("first")) > 12) {
                seen.add(DateOrder.DMY);
            } else if (Integer.parseInt(date.group("second")) > 12) {
                seen.add(DateOrder.MDY);
            }
        }
    }

    /** Empty if the cell does not look like a date. Throws {@link IllegalArgumentException} for a wrong or unclear one. */
    public OptionalLong read(String cell) {
        Matcher date = match(cell);
        if (date == null) {
            return OptionalLong.empty();
        }
        try {
            String offset = date.group("offset");
            ZoneId at;
            if (date.group("utc") != null) {
                at = ZoneOffset.UTC;
            } else if (offset != null) {
                at = ZoneOffset.of(offset);
            } else {
                at = zone;
            }
            Instant instant = day(date, cell).atTime(time(date)).atZone(at).toInstant();
            if (instant.getEpochSecond() < 0 || instant.getEpochSecond() > Limits.RELEASE / 1_000_000) {
                throw new IllegalArgumentException("'" + cell + "' is before 1970 or after the year 5000");
            }
            return OptionalLong.of(instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000);
        } catch (DateTimeException | NumberFormatException e) {
            throw new IllegalArgumentException("'" + cell + "' is not a real date");
        }
    }

    /** Spreadsheets keep a date as the days since the end of 1899. This says whether the cell is such a number for this century. */
    public static boolean mayBeDayNumber(String cell) {
        Matcher number = DAY_NUMBER.matcher(cell);
        int days = number.matches() ? Integer.parseInt(number.group(1) + number.group(2)) : 0;
        return days >= 36_526 && days < 73_051;
    }

    /** To the millisecond, which is all that a spreadsheet keeps. Throws {@link IllegalArgumentException} if it is out of range. */
    public long ofDayNumber(double days) {
        if (days < 25_570 || days > 1_000_000) {
            throw new IllegalArgumentException("that day number is before 1970 or after the year 4500");
        }
        LocalDateTime time =
                LocalDate.of(1899, 12, 30).atStartOfDay().plus(Duration.ofMillis(Math.round(days * 86_400_000)));
        return time.atZone(zone).toInstant().toEpochMilli() * 1000;
    }

    public static boolean looksLikeOne(String cell) {
        return match(cell) != null;
    }

    private static @Nullable Matcher match(String cell) {
        int point = cell.indexOf('.');
        if (cell.length() < 6
                || cell.length() > 64
                || (point == cell.lastIndexOf('.') && cell.chars().allMatch(c -> c == '.' || (c >= '0' && c <= '9')))) {
            return null;
        }
        Matcher date = DATE.matcher(cell.toLowerCase(Locale.ROOT));
        // 1 234 567 and 1.234.567 are numbers, and the pattern keeps them out by their three-digit middle.
        return date.matches() ? date : null;
    }

    private LocalDate day(Matcher date, String cell) {
        String first = date.group("first");
        String second = date.group("second");
        String third = date.group("third");
        if (first.length() > 2 && Character.isDigit(first.charAt(0))) {
            return LocalDate.of(Integer.parseInt(first), month(second), Integer.parseInt(third));
        }
        int year = Integer.parseInt(third);
        if (third.length() <= 2) {
            year += year < 70 ? 2000 : 1900;
        }
        boolean monthFirst =
                isDayAndMonth(date) ? order(date, cell) == DateOrder.MDY : Character.isLetter(first.charAt(0));
        return monthFirst
                ? LocalDate.of(year, month(first), Integer.parseInt(second))
                : LocalDate.of(year, month(second), Integer.parseInt(first));
    }

    private DateOrder order(Matcher date, String cell) {
        if (given != null) {
            return given;
        }
        if (seen.size() == 1) {
            return seen.iterator().next();
        }
        if (seen.isEmpty()
                && (date.group("mark").equals(".") || month(date.group("first")) == month(date.group("second")))) {
            return DateOrder.DMY;
        }
        throw new IllegalArgumentException("'" + cell
                + "' may have its day or its month first; settle it with --date-order dmy or --date-order mdy");
    }

    private static boolean isDayAndMonth(Matcher date) {
        return date.group("first").length() <= 2 && date.group("second").length() <= 2;
    }

    private static int month(String text) {
        if (Character.isDigit(text.charAt(0))) {
            return Integer.parseInt(text);
        }
        int index = MONTHS.indexOf(text.substring(0, 3));
        return index % 3 == 0 ? index / 3 + 1 : 0;
    }

    private static LocalTime time(Matcher date) {
        if (date.group("hour") == null) {
            return LocalTime.MIDNIGHT;
        }
        int hour = Integer.parseInt(date.group("hour"));
        String half = date.group("half");
        String nanos = (requireNonNullElse(date.group("fraction"), "") + "000000000").substring(0, 9);
        int noon = "pm".equals(half) ? 12 : 0;
        return LocalTime.of(
                half == null || hour > 12 ? hour : hour % 12 + noon,
                Integer.parseInt(date.group("minute")),
                Integer.parseInt(requireNonNullElse(date.group("seconds"), "0")),
                Integer.parseInt(nanos));
    }
}
