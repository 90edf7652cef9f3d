package dev.shunter.trace.formats.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** sacct's default output, whose columns a line of dashes marks out. A value that is too long ends in a plus sign. */
final class SacctFixedWidth implements SacctTrace.Layout {
    private static final Pattern RULER = Pattern.compile(" *-+ +-[- ]*");

    /** A limit is whole minutes, so its seconds are no loss. */
    private static final Pattern CUT_LIMIT = Pattern.compile("(\\d+-\\d\\d:\\d\\d)(:\\d?)?\\+");

    final SacctHeader header;
    private final List<MatchResult> columns;
    private final List<SacctForm> forms;
    private final SacctJobs jobs;

    SacctFixedWidth(String headings, String ruler, SacctJobs jobs) {
        this.jobs = jobs;
        this.columns = Pattern.compile("-+").matcher(ruler).results().toList();
        this.header = new SacctHeader(
                " ",
                columns.stream()
                        .map(column -> slice(headings.replace('\u00a0', ' '), column.start(), column.end())
                                .replaceFirst("^TimelimitRa?$", "TimelimitRaw"))
                        .toList());
        this.forms = header.names().stream().map(SacctForm::of).toList();
    }

    static boolean isRuler(String line) {
        return RULER.matcher(line.replace('\u00a0', ' ')).matches();
    }

    @Override
    public void add(long number, String text) {
        String line = text.replace('\u00a0', ' ');
        if (line.isBlank() || isRuler(line)) {
            return;
        }
        // Slurm pads by bytes, which an editor may have put right.
        String[] cells = cells(new String(line.getBytes(UTF_8), StandardCharsets.ISO_8859_1));
        if (cells != null) {
            Arrays.setAll(cells, column -> new String(cells[column].getBytes(StandardCharsets.ISO_8859_1), UTF_8));
        }
        String[] found = cells != null ? cells : cells(line);
        if (found == null) {
            jobs.bad(number, "its values are not under their headings");
        } else {
            jobs.add(number, header, found);
        }
    }

    /** Null if something is out of place. */
    private String @Nullable [] cells(String line) {
        String[] cells = new String[columns.size()];
        int shift = 0;
        for (int i = 0; i < cells.length; i++) {
            int start = columns.get(i).start() + shift;
            int end = columns.get(i).end() + shift;
            // Times and numbers are never cut, and push the rest of the line along.
            for (; end < line.length() && line.charAt(end) != ' '; end++, shift++) {
                if (forms.get(i) == SacctForm.FREE) {
                    return null;
                }
            }
            cells[i] = slice(line, start, end);
            if (header.names().get(i).startsWith("timelimit")) {
                cells[i] = cells[i].matches("[A-Za-z_]+\\+")
                        ? "UNLIMITED"
                        : CUT_LIMIT.matcher(cells[i]).replaceFirst("$1:00");
            }
            if ((forms.get(i).isTime() || (forms.get(i) == SacctForm.LIMIT && !cells[i].isEmpty()))
                    && !forms.get(i).fits(cells[i])) {
                return null;
            }
        }
        return cells;
    }

    private static String slice(String line, int start, int end) {
        return line.substring(Math.min(start, line.length()), Math.min(end, line.length()))
                .strip();
    }
}
