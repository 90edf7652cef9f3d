package dev.shunter.host;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.TemporalAdjusters;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.time.zone.ZoneRulesProvider;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The time zone that the variable TZ gives. Java knows only the names of regions. It takes a POSIX rule, such as
 * {@code CET-1CEST,M3.5.0,M10.5.0/3}, or a file, for today's offset all year round.
 */
public final class LocalZone {

    private static final String NAME = "(?:[A-Za-z]{3,}|<[^>]+>)";
    private static final String TIME = "[+-]?\\d{1,3}(?::\\d\\d?){0,2}";
    private static final String CHANGE = "(?:M\\d\\d?\\.[1-5]\\.[0-6]|J?\\d{1,3})(?:/" + TIME + ")?";
    private static final Pattern RULE = Pattern.compile(NAME + "(?<winter>" + TIME + ")(?<changes>" + NAME
            + "(?<summer>" + TIME + ")?(?:,(?<start>" + CHANGE + "),(?<end>" + CHANGE + "))?)?");
    private static final int LAST_YEAR = 2200;

    private static @Nullable ZoneId zone;

    private LocalZone() {}

    /** Throws {@link IllegalArgumentException} if TZ is a rule that cannot be. */
    public static synchronized ZoneId get() {
        if (zone == null) {
            zone = of(requireNonNullElse(System.getenv("TZ"), ""));
        }
        return zone;
    }

    static ZoneId of(String variable) {
        String given = variable.replaceFirst("^:", "");
        if (given.isEmpty()) {
            return ZoneId.systemDefault();
        } else if (ZoneId.getAvailableZoneIds().contains(given)) {
            return ZoneId.of(given);
        }
        try {
            Matcher rule = RULE.matcher(given.startsWith("/") ? ruleIn(Path.of(given)) : given);
            return rule.matches() ? of(rule) : ZoneId.systemDefault();
        } catch (IOException | DateTimeException e) {
            throw new IllegalArgumentException("cannot read the time zone TZ=" + variable + ": " + e.getMessage(), e);
        }
    }

    /** A zone's file ends with a line that has its present rule. */
    private static String ruleIn(Path file) throws IOException {
        String text =
                Files.isRegularFile(file) ? Files.readString(file, ISO_8859_1).stripTrailing() : "";
        return text.substring(text.lastIndexOf('\n') + 1);
    }

    private static ZoneId of(Matcher rule) {
        // POSIX counts offsets westwards.
        ZoneOffset winter = ZoneOffset.ofTotalSeconds(-seconds(rule.group("winter")));
        if (rule.group("changes") == null) {
            return winter;
        }
        ZoneOffset summer = ZoneOffset.ofTotalSeconds(
                rule.group("summer") == null ? winter.getTotalSeconds() + 3600 : -seconds(rule.group("summer")));
        if (summer.equals(winter)) {
            return winter;
        }
        List<ZoneOffsetTransition> changes = new ArrayList<>();
        for (int year = 1970; year <= LAST_YEAR; year++) {
            // With no dates, the C library takes those of the United States.
            changes.add(ZoneOffsetTransition.of(
                    moment(requireNonNullElse(rule.group("start"), "M3.2.0"), year), winter, summer));
            changes.add(ZoneOffsetTransition.of(
                    moment(requireNonNullElse(rule.group("end"), "M11.1.0"), year), summer, winter));
        }
        Collections.sort(changes);
        return register(ZoneRules.of(winter, changes.get(0).getOffsetBefore(), List.of(), changes, List.of()));
    }

    /** Reads Mmonth.week.day, J and a day that never counts February 29, or a day from 0; and then a time, by default 2:00. */
    private static LocalDateTime moment(String change, int year) {
        String[] parts = change.split("/", 2);
        int[] numbers = Stream.of(parts[0].replaceFirst("[MJ]", "").split("\\.", -1))
                .mapToInt(Integer::parseInt)
                .toArray();
        LocalDate day;
        if (change.startsWith("M")) {
            DayOfWeek weekday = DayOfWeek.SUNDAY.plus(numbers[2]);
            day = LocalDate.of(year, numbers[0], 1)
                    .with(TemporalAdjusters.dayOfWeekInMonth(numbers[1] == 5 ? -1 : numbers[1], weekday));
        } else if (change.startsWith("J")) {
            day = LocalDate.ofYearDay(1970, numbers[0]).withYear(year);
        } else {
            day = LocalDate.of(year, 1, 1).plusDays(numbers[0]);
        }
        return day.atStartOfDay().plusSeconds(seconds(parts.length > 1 ? parts[1] : "2"));
    }

    private static int seconds(String time) {
        String[] parts = time.replaceFirst("[+-]", "").split(":", -1);
        int seconds = 0;
        for (int i = 0; i < 3; i++) {
            seconds = 60 * seconds + (i < parts.length ? Integer.parseInt(parts[i]) : 0);
        }
        return time.startsWith("-") ? -seconds : seconds;
    }

    /** Java makes a zone with rules only from a provider. */
    private static ZoneId register(ZoneRules rules) {
        String id = "TZ/" + UUID.randomUUID();
        ZoneRulesProvider.registerProvider(new ZoneRulesProvider() {
            @Override
            protected Set<String> provideZoneIds() {
                return Set.of(id);
            }

            @Override
            protected ZoneRules provideRules(String zoneId, boolean forCaching) {
                return rules;
            }

            @Override
            protected NavigableMap<String, ZoneRules> provideVersions(String zoneId) {
                return new TreeMap<>(Map.of(id, rules));
            }
        });
        return ZoneId.of(id);
    }
}
