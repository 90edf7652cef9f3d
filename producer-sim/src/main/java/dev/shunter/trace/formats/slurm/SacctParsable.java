package dev.shunter.trace.formats.slurm;

import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the lines of {@code sacct --parsable} into rows. Slurm escapes neither the delimiter nor a line break in free
 * text, so a row may begin or end on more than one line. It is read in all those ways, and only what they agree on counts.
 */
final class SacctParsable implements SacctTrace.Layout {
    private static final int MOST_LINES = 200;

    private record Line(long number, List<String> pieces) {}

    private final Pattern wellQuoted;
    private final SacctHeader header;
    private final SacctAlignment alignment;
    private final SacctJobs jobs;

    /** The lines that do not yet make a row. The first could begin one. */
    private final List<Line> open = new ArrayList<>();

    /** The last row, which is held back in case the lines after it turn out to be part of it. */
    private final List<Line> last = new ArrayList<>();

    private int lastLength;
    private @Nullable String @Nullable [] lastCells;

    SacctParsable(SacctHeader header, List<String> sample, SacctJobs jobs) {
        this.header = header;
        this.jobs = jobs;
        String mark = Pattern.quote(header.delimiter().substring(0, 1));
        String cell = "(?: *+\"(?:[^\"]++|\"\")*+\" *+|[^\"" + mark + "]*+)";
        this.wellQuoted = Pattern.compile(cell + "(?:" + mark + cell + ")*+");
        this.alignment = new SacctAlignment(
                header,
                sample.stream()
                        .map(this::split)
                        .filter(row -> row.size() == header.names().size())
                        .toList());
    }

    /** sacct itself quotes nothing, but a spreadsheet that has saved its output does. */
    private List<String> split(String line) {
        String delimiter = header.delimiter();
        boolean quoted =
                delimiter.equals("|") ? line.startsWith("\"") : delimiter.matches("[,;\t]") && line.contains("\"");
        List<String> cells =
                quoted && wellQuoted.matcher(line).matches() ? Fields.ofCsv(line, delimiter.charAt(0)) : List.of();
        return cells.size() == header.names().size() ? cells : Fields.of(line, delimiter);
    }

    @Override
    public void add(long number, String text) {
        Line line = new Line(number, split(text));
        if (followsAFaultyRow(line)) {
            giveUp();
        }
        open.add(line);
        @Nullable String[] cells = read(open);
        // Free text can take in anything, so if the earliest line that could begin a job's row fails, only the last is
        // left.
        int earliest = (int) open.stream()
                .limit(open.size() - 1L)
                .takeWhile(each -> !alignment.mayGoOn(each.pieces, false))
                .count();
        for (int start : new int[] {earliest, open.size() - 1}) {
            if (cells == null && start > 0) {
                cells = read(open.subList(start, open.size()));
                List<Line> before = open.subList(0, cells == null ? 0 : start);
                before.forEach(this::stray);
                before.clear();
            }
        }
        if (cells != null) {
            int latestStart = 0;
            for (int start = 1; start < open.size(); start++) {
                @Nullable String[] reading = read(open.subList(start, open.size()));
                latestStart = reading == null ? latestStart : start;
                cells = agree(cells, reading);
            }
            open.subList(0, latestStart).forEach(this::extendLast);
            finishLast(latestStart);
            last.addAll(open);
            lastLength = open.size();
            lastCells = cells;
            open.clear();
        } else if (open.size() > MOST_LINES || !alignment.mayGoOn(open.get(0).pieces, true)) {
            giveUp();
        }
    }

    /** The start of a row that was cut short could also be taken, with all of the next row, for one long name. Their ids tell. */
    private boolean followsAFaultyRow(Line line) {
        if (open.isEmpty() || !alignment.looksLikeARow(open.get(0).pieces) || !alignment.looksLikeARow(line.pieces)) {
            return false;
        }
        boolean followsOn = alignment.isNumberedSoonAfter(line.pieces, open.get(0).pieces)
                || open.stream()
                                .filter(each -> alignment.looksLikeARow(each.pieces))
                                .count()
                        > 2;
        return followsOn
                && (read(List.of(line)) != null
                        || read(Stream.concat(open.stream(), Stream.of(line)).toList()) == null);
    }

    @Override
    public void finish() {
        giveUp();
        finishLast(0);
    }

    private void giveUp() {
        open.forEach(this::stray);
        open.clear();
    }

    /** A line that begins no row is the end of the last one, or else a faulty row. */
    private void stray(Line line) {
        if (lastCells == null || last.size() > MOST_LINES || alignment.looksLikeARow(line.pieces)) {
            finishLast(0);
            faulty(line);
        } else {
            extendLast(line);
        }
    }

    private void extendLast(Line line) {
        if (lastCells != null) {
            int starts = Math.min(lastLength, last.size());
            last.add(line);
            for (int start = 0; start < starts; start++) {
                @Nullable String[] reading = read(last.subList(start, last.size()));
                lastLength = reading == null ? lastLength : last.size();
                lastCells = agree(lastCells, reading);
            }
        }
    }

    /** The next row accounts for so many of the lines at the end. */
    private void finishLast(int shared) {
        if (lastCells != null) {
            jobs.add(last.get(0).number, header, lastCells);
            last.subList(lastLength, Math.max(lastLength, last.size() - shared)).forEach(this::faulty);
        }
        last.clear();
        lastCells = null;
    }

    /** With one piece for each field, it may only be written in an unusual way, and if not, the fault can be named. */
    private void faulty(Line line) {
        List<String> cells = line.pieces.stream().map(Blanks::trim).toList();
        if (cells.stream().allMatch(String::isEmpty)) {
            return;
        }
        if (cells.size() == header.names().size()) {
            jobs.add(line.number, header, cells.toArray(new String[0]));
        } else {
            jobs.bad(
                    line.number,
                    "the row has " + cells.size() + " fields, and they do not fit the header's "
                            + header.names().size());
        }
    }

    private @Nullable String @Nullable [] read(List<Line> lines) {
        if (lines.size() == 1) {
            return alignment.align(lines.get(0).pieces);
        }
        if (lines.stream().mapToInt(line -> line.pieces.size() - 1).sum() + 1
                < header.names().size()) {
            return null;
        }
        List<String> pieces = new ArrayList<>(lines.get(0).pieces);
        for (Line line : lines.subList(1, lines.size())) {
            pieces.add(pieces.remove(pieces.size() - 1) + '\n' + line.pieces.get(0));
            pieces.addAll(line.pieces.subList(1, line.pieces.size()));
        }
        return alignment.align(pieces);
    }

    private static @Nullable String @Nullable [] agree(
            @Nullable String @Nullable [] cells, @Nullable String @Nullable [] others) {
        if (cells == null || others == null) {
            return cells == null ? others : cells;
        }
        for (int i = 0; i < cells.length; i++) {
            cells[i] = Objects.equals(cells[i], others[i]) ? cells[i] : null;
        }
        return cells;
    }
}
