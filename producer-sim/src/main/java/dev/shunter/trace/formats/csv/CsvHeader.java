package dev.shunter.trace.formats.csv;

import dev.shunter.scheduler.Resources;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Fields;
import dev.shunter.trace.text.TraceText;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The line of a CSV that names its columns.
 *
 * @param line its number, from 1. Lines above it are a title
 * @param names each heading in its native form, such as {@code release} or {@code time:gpu}
 */
record CsvHeader(int line, char separator, List<String> headings, List<String> names) {
    static final List<String> BASIC = List.of("job", "release", "weight", "time", "actual", "scv");
    static final List<String> NATIVE = Stream.concat(
                    BASIC.stream(),
                    Stream.of(
                            "kind", "size", "owner", "slots", "classes", Resources.MEMORY, Resources.GPUS, "resumable"))
            .toList();

    /** Begins the column of any other resource. */
    static final String RESOURCE = "resource:";

    /** As in "memory (GB)" or "mem_mib". */
    static final Pattern SIZE_UNIT = Pattern.compile("(?i)\\s*[ _(\\[]([KMGT])(?:i?B)?[)\\]]?$");

    static final List<String> SPAN = List.of("start", "end");

    /** The line and separator that give the most native columns, or null if there is no line with text. */
    static @Nullable CsvHeader find(List<String> lines, Map<String, String> mapping) {
        CsvHeader best = null;
        for (int i = 0; i < Math.min(lines.size(), TraceText.TITLE_LINES); i++) {
            for (char separator : Fields.SEPARATORS) {
                List<String> headings = Fields.ofCsv(lines.get(i), separator);
                CsvHeader header = new CsvHeader(
                        i + 1,
                        separator,
                        headings,
                        headings.stream()
                                .map(heading -> nameOf(heading, mapping))
                                .toList());
                if (!headings.isEmpty() && (best == null || header.score() > best.score())) {
                    best = header;
                }
            }
        }
        return best;
    }

    static boolean isNative(String name) {
        return NATIVE.contains(name)
                || name.startsWith("time:")
                || name.startsWith("actual:")
                || name.startsWith(RESOURCE);
    }

    private long score() {
        return 10_000 * names.stream().filter(CsvHeader::isNative).count()
                + Math.min(
                        9999,
                        headings.stream().filter(heading -> !heading.isEmpty()).count());
    }

    private static String nameOf(String heading, Map<String, String> mapping) {
        for (Map.Entry<String, String> mapped : mapping.entrySet()) {
            if (Blanks.trim(mapped.getValue()).equalsIgnoreCase(heading)) {
                return mapped.getKey();
            }
        }
        String name = heading.replaceFirst("^#\\s*", "").replaceFirst("(?i)\\s*[(\\[](s|sec|seconds)[)\\]]$", "");
        int colon = name.indexOf(':');
        if (colon < 0) {
            name = name.toLowerCase(Locale.ROOT);
            name = SIZE_UNIT.matcher(name).replaceFirst("").equals(Resources.MEMORY) ? Resources.MEMORY : name;
        } else {
            String kind = Blanks.trim(name.substring(0, colon));
            String lower = kind.toLowerCase(Locale.ROOT);
            String machineClass = Blanks.trim(name.substring(colon + 1));
            // A class keeps its case, unless the case of the whole heading was changed.
            name = lower + ":" + (kind.equals(lower) ? machineClass : machineClass.toLowerCase(Locale.ROOT));
        }
        // A column that --column has replaced is just another column.
        return mapping.containsKey(name) ? "(" + name + ")" : name;
    }
}
