package dev.shunter.text;

import dev.shunter.api.Event;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.host.LocalZone;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Numbers and constants as a person wants to read them. */
public final class Figures {
    /** A class of its own, since the time zone takes a while to load. */
    private static final class LocalClock {
        static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT)
                .withZone(LocalZone.get());
    }

    private Figures() {}

    /** Seconds with their unit, and a larger unit beside them where that helps. */
    public static String seconds(double seconds) {
        return number(seconds) + " s" + (seconds < 120 ? "" : " (" + duration(seconds) + ")");
    }

    /** In the one unit that suits it. */
    public static String duration(double seconds) {
        if (seconds < 120) {
            return seconds > 0 && seconds < 1e-3 ? number(seconds * 1e6) + " us" : number(seconds) + " s";
        }
        if (seconds < 7200) {
            return format("%.1f min", seconds / 60);
        }
        return seconds < 172_800 ? format("%.1f h", seconds / 3600) : format("%,.1f d", seconds / 86_400);
    }

    /** For a column: 0.4s, 12s, 5m, 3.5h, 12d. */
    public static String brief(double seconds) {
        if (seconds < 10) {
            return tenths(seconds) + "s";
        }
        if (seconds < 120) {
            return Math.round(seconds) + "s";
        }
        if (seconds < 7200) {
            return Math.round(seconds / 60) + "m";
        }
        return seconds < 172_800 ? tenths(seconds / 3600) + "h" : Math.round(seconds / 86_400) + "d";
    }

    /** A formatter for each cell would take longer than all the rest of a table. */
    private static String tenths(double value) {
        long tenths = Math.round(value * 10);
        return tenths / 10 + "." + tenths % 10;
    }

    public static double inSeconds(Duration time) {
        return TimeUnit.MICROSECONDS.convert(time) / 1e6;
    }

    /** By the local clock. */
    public static String timestamp(Instant time) {
        return LocalClock.FORMAT.format(time);
    }

    public static String number(double value) {
        if (value >= 1000) {
            return format("%,.0f", value);
        }
        return BigDecimal.valueOf(value)
                .round(new MathContext(4))
                .stripTrailingZeros()
                .toPlainString();
    }

    public static String count(long count, String noun) {
        return format("%,d %s%s", count, noun, count == 1 ? "" : "s");
    }

    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    public static String describe(JobCounts array) {
        Map<String, Long> others = new LinkedHashMap<>();
        others.put("failed", array.failed());
        others.put("cancelled", array.cancelled());
        others.put("unfinished", array.accepted() - array.ended());
        others.put("never submitted; it is safe to repeat the submit", array.size() - array.accepted());
        others.values().removeIf(count -> count == 0);
        return format("array %s: %,d of %s succeeded", array.id(), array.succeeded(), count(array.size(), "job"))
                + others.entrySet().stream()
                        .map(part -> format(", %,d %s", part.getValue(), part.getKey()))
                        .collect(Collectors.joining());
    }

    /** To follow an event's description: who asked for it, or nothing. */
    public static String by(Event event) {
        Event.By by = event.by();
        return by == null ? "" : "; " + by.action() + " by " + by.user();
    }

    /** 20G, 5600M or 1.2G. */
    public static String size(long bytes) {
        return Resources.format(Resources.MEMORY, bytes);
    }

    /** Of memory, or of any other resource. */
    public static String amount(String resource, long amount) {
        return Resources.format(resource, amount);
    }

    /** For a column: what was used, and after a slash what was asked for, which may be 0 for none. */
    public static String memory(@Nullable Long used, long asked) {
        if (asked <= 0) {
            return used == null ? "" : size(used);
        }
        return (used == null ? "-" : size(used)) + "/" + size(asked);
    }

    /** For a column: the cores that were busy, and after a slash the slots that were asked for. */
    public static String cores(double busy, int slots) {
        return tenths(busy) + "/" + slots;
    }

    /** As in "8 GPUs and 500G of memory". */
    public static String resources(Map<String, Long> amounts) {
        return JobNeeds.ONE_SLOT.with(Resources.of(amounts)).describe();
    }

    public static String outOfMemory(long reached, long asked) {
        return "it ran out of memory: it reached " + size(reached) + ", and had asked for " + size(asked);
    }

    public static String percent(double share) {
        return format("%.1f%%", 100 * share);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    public static String format(String format, Object... arguments) {
        return String.format(Locale.ROOT, format, arguments);
    }
}
