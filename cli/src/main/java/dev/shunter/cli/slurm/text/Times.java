package dev.shunter.cli.slurm.text;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.host.LocalZone;
import dev.shunter.schemas.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lengths of time and dates. Each reader throws {@link IllegalArgumentException}. */
public final class Times {
    private static final String DIGITS = "(\\d{1,9})";
    private static final Pattern LIMIT =
            Pattern.compile("(?:" + DIGITS + "-)?" + DIGITS + "(?::" + DIGITS + ")?(?::" + DIGITS + ")?");

    private Times() {}

    /** Reads M, M:S, H:M:S, D-H, D-H:M or D-H:M:S, and rounds up to a minute. Zero is for none. */
    public static Duration limit(String text) {
        Matcher parts = LIMIT.matcher(text);
        if (!parts.matches()) {
            if (text.matches("(?i)infinite|unlimited|-1")) {
                return Duration.ZERO;
            }
            throw new IllegalArgumentException("'" + Text.excerpt(text) + "' is not minutes, M:S, H:M:S or D-H:M:S");
        }
        long seconds = parts.group(1) == null ? 0 : Long.parseLong(parts.group(1)) * 86_400;
        long unit = parts.group(1) != null || parts.group(4) != null ? 3600 : 60;
        for (int part = 2; part <= 4 && parts.group(part) != null; part++, unit /= 60) {
            seconds += Long.parseLong(parts.group(part)) * unit;
        }
        return Duration.ofMinutes((seconds + 59) / 60);
    }

    /** If it is to be ahead, a time of day that has passed means tomorrow's. */
    public static Instant instant(String given, ZonedDateTime now, boolean ahead) {
        String text = given.strip().toLowerCase(Locale.ROOT);
        Matcher relative = Pattern.compile("now(?:([+-]\\d{1,9}) ?([a-z]*))?").matcher(text);
        try {
            if (relative.matches()) {
                return now.toInstant()
                        .plusSeconds(
                                relative.group(1) == null
                                        ? 0
                                        : Long.parseLong(relative.group(1)) * secondsIn(relative.group(2)));
            }
            Matcher parts = Pattern.compile(
                            "(today|tomorrow|\\d{4}-\\d\\d-\\d\\d|\\d\\d[/.]?\\d\\d(?:[/.]?\\d\\d)?)?[t -]?(.*)")
                    .matcher(text.equals("teatime") ? "16:00" : text);
            if (text.isEmpty() || !parts.matches()) {
                throw new DateTimeException(text);
            }
            ZonedDateTime time = dayOf(parts.group(1), now.toLocalDate())
                    .atTime(timeOf(parts.group(2)))
                    .atZone(now.getZone());
            return (ahead && parts.group(1) == null && time.isBefore(now) ? time.plusDays(1) : time).toInstant();
        } catch (DateTimeException e) {
            throw new IllegalArgumentException(
                    "'" + Text.excerpt(given) + "' is not a time like now+2hours, 16:00 or 2027-01-31T16:00", e);
        }
    }

    private static long secondsIn(String unit) {
        List<String> names = List.of("seconds", "minutes", "hours", "days", "weeks");
        long[] seconds = {1, 60, 3600, 86_400, 604_800};
        return seconds[
                IntStream.range(0, names.size())
                        .filter(i -> names.get(i).startsWith(unit))
                        .findFirst()
                        .orElseThrow(() -> new DateTimeException(unit))];
    }

    /** The month comes first in a short date. */
    private static LocalDate dayOf(@Nullable String text, LocalDate today) {
        if (text == null || text.startsWith("to")) {
            return today.plusDays("tomorrow".equals(text) ? 1 : 0);
        } else if (text.contains("-")) {
            return LocalDate.parse(text);
        }
        String digits = text.replaceAll("\\D", "");
        return LocalDate.of(
                digits.length() > 4 ? 2000 + Integer.parseInt(digits, 4, 6, 10) : today.getYear(),
                Integer.parseInt(digits, 0, 2, 10),
                Integer.parseInt(digits, 2, 4, 10));
    }

    private static LocalTime timeOf(String text) {
        Matcher parts = Pattern.compile("(\\d\\d?)(?::(\\d\\d))?(?::(\\d\\d))? ?([ap]m)?")
                .matcher(
                        switch (text) {
                            case "", "midnight" -> "0:00";
                            case "noon" -> "12:00";
                            default -> text;
                        });
        if (!parts.matches() || (parts.group(2) == null && parts.group(4) == null)) {
            throw new DateTimeException(text);
        }
        int hour = Integer.parseInt(parts.group(1));
        int noon = "pm".equals(parts.group(4)) ? 12 : 0;
        return LocalTime.of(
                parts.group(4) == null ? hour : hour % 12 + noon,
                Integer.parseInt(requireNonNullElse(parts.group(2), "0")),
                Integer.parseInt(requireNonNullElse(parts.group(3), "0")));
    }

    /** [D-]HH:MM:SS. */
    public static String full(Duration time) {
        return (time.toDays() > 0 ? time.toDays() + "-" : "") + Columns.withZeros(time.toHoursPart(), 2) + ":"
                + Columns.withZeros(time.toMinutesPart(), 2) + ":" + Columns.withZeros(time.toSecondsPart(), 2);
    }

    /** [D-]HH:MM:SS, without leading zeros down to M:SS. */
    public static String brief(Duration time) {
        String full = full(time);
        String needed = time.toHours() == 0 ? full.substring(3) : full;
        return needed.startsWith("0") ? needed.substring(1) : needed;
    }

    /** By this computer's zone, or in Unix time if SLURM_TIME_FORMAT asks for that. */
    public static String date(@Nullable Instant time, String otherwise) {
        if (time == null) {
            return otherwise;
        }
        return "%s".equals(System.getenv("SLURM_TIME_FORMAT"))
                ? Long.toString(time.getEpochSecond())
                : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                        LocalDateTime.ofInstant(time, LocalZone.get()).withNano(0));
    }

    /** The line above a long listing. */
    public static String heading() {
        return DateTimeFormatter.ofPattern("EEE MMM dd HH:mm:ss yyyy", Locale.US)
                .format(ZonedDateTime.now(LocalZone.get()));
    }
}
