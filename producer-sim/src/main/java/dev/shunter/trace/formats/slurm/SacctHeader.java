package dev.shunter.trace.formats.slurm;

import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Fields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The line of sacct's output that names its fields.
 *
 * @param names the headings in lower case
 */
record SacctHeader(String delimiter, List<String> headings, List<String> names) {
    private static final Pattern JOB_ID = Pattern.compile("(?i)jobid(raw)?");
    private static final Pattern SUBMIT = Pattern.compile("(?i)\\bsubmit\\b");
    private static final int LONGEST_DELIMITER = 32;
    private static final int LONGEST_LINE = 8000;

    SacctHeader(String delimiter, List<String> headings) {
        this(
                delimiter,
                headings,
                headings.stream()
                        .map(heading -> heading.toLowerCase(Locale.ROOT))
                        .toList());
    }

    /** Null if the line is not one. Its delimiter is whatever stands beside JobID, or else Submit, and leaves the fewest strange names. */
    static @Nullable SacctHeader of(String line) {
        Matcher id = JOB_ID.matcher(line);
        if (line.length() > LONGEST_LINE
                || !(id.find() || id.usePattern(SUBMIT).reset().find())) {
            return null;
        }
        List<SacctHeader> readings = new ArrayList<>();
        Fields.SEPARATORS.forEach(
                separator -> readings.add(new SacctHeader(separator.toString(), Fields.ofCsv(line, separator))));
        for (int length = 1; length <= LONGEST_DELIMITER; length++) {
            if (id.end() + length <= line.length()) {
                readings.add(splitAt(line.substring(id.end(), id.end() + length), line));
            }
            if (id.start() >= length) {
                readings.add(splitAt(line.substring(id.start() - length, id.start()), line));
            }
        }
        return readings.stream()
                .filter(SacctHeader::isSaccts)
                .min(Comparator.comparingLong((SacctHeader header) -> -header.knownNames())
                        .thenComparingInt(header -> header.names.size()))
                .orElse(null);
    }

    private static SacctHeader splitAt(String delimiter, String line) {
        return new SacctHeader(
                delimiter, Fields.of(line, delimiter).stream().map(Blanks::trim).toList());
    }

    /** Without an id, it takes more to tell it from any table of jobs. */
    private boolean isSaccts() {
        return column("release") < 0
                && (hasIds()
                        ? column("submit", "elapsed", "elapsedraw", "state") >= 0
                        : givesJobs()
                                && knownNames() >= 3
                                && column("elapsed", "elapsedraw", "timelimit", "ncpus", "alloccpus", "alloctres")
                                        >= 0);
    }

    boolean hasIds() {
        return column("jobid", "jobidraw") >= 0;
    }

    private long knownNames() {
        return names.stream()
                .filter(name -> name.equals("jobname") || (!name.isEmpty() && SacctForm.of(name) != SacctForm.FREE))
                .count();
    }

    boolean givesJobs() {
        return column("submit") >= 0
                && (column("elapsed", "elapsedraw") >= 0 || (column("start") >= 0 && column("end") >= 0));
    }

    /** The first of these fields that it has, or -1. */
    int column(String... fields) {
        for (String field : fields) {
            int column = names.indexOf(field);
            if (column >= 0) {
                return column;
            }
        }
        return -1;
    }
}
