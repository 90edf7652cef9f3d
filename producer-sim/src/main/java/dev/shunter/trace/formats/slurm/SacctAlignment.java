package dev.shunter.trace.formats.slurm;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.trace.text.Blanks;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds every way to share a row's pieces out among its fields, such that each has its form. A free-text field takes any
 * number of pieces. The result has a cell for each field, which is null where the ways disagree.
 */
final class SacctAlignment {
    /** The most delimiters that a row's free text may hold. */
    private static final int MOST_EXTRA = 5000;

    private final String delimiter;
    private final SacctForm[] forms;

    /** The most pieces for a field of known form. Dates and states hold some of the marks that can be delimiters. */
    private final int span;

    /** The sample is of rows with one piece for each field. It shows the fields that an export has rewritten, such as ids. */
    SacctAlignment(SacctHeader header, List<List<String>> sample) {
        this.delimiter = header.delimiter();
        this.span = delimiter.matches("[-:. _+T]") ? 3 : 1;
        this.forms = header.names().stream().map(SacctForm::of).toArray(SacctForm[]::new);
        List<List<String>> timed = sample.stream()
                .filter(row -> IntStream.range(0, forms.length)
                        .allMatch(column -> !forms[column].isTime() || fits(column, row.get(column))))
                .toList();
        for (int i = 0; i < forms.length; i++) {
            int column = i;
            // Lists and figures hold many marks, and names hold a few.
            boolean isName = header.names().get(column).matches("user|group|account|partition|cluster|qos");
            if (forms[column] == SacctForm.PLAIN && delimiter.matches(isName ? "[-.\\w]" : "[-:. +,=/\\w]")) {
                forms[column] = SacctForm.FREE;
            } else if (timed.size() > 2
                    && forms[column] != SacctForm.LIMIT
                    && timed.stream().noneMatch(row -> fits(column, row.get(column)))) {
                forms[column] = SacctForm.PLAIN;
            }
        }
    }

    /** Whether it is a row that was cut short, or has one faulty value: the rest, with an id and a time, are in their places. */
    boolean looksLikeARow(List<String> pieces) {
        boolean whole = pieces.size() >= forms.length;
        boolean named = false;
        boolean timed = false;
        int faults = 0;
        // The last piece of a short row may have been cut anywhere.
        for (int column = 0; column < (whole ? forms.length : pieces.size() - 1); column++) {
            boolean fits = fits(column, pieces.get(column));
            named |= fits && forms[column] == SacctForm.ID;
            timed |= fits && forms[column].isTime();
            faults += fits ? 0 : 1;
        }
        return named && timed && faults <= (whole ? 1 : 0);
    }

    /** For two that look like rows. sacct lists jobs in the order of their ids. */
    boolean isNumberedSoonAfter(List<String> row, List<String> earlier) {
        long gap = number(row) - number(earlier);
        return gap >= 0 && gap <= 1000;
    }

    private long number(List<String> row) {
        String id = Blanks.trim(row.get(Arrays.asList(forms).indexOf(SacctForm.ID)));
        return Long.parseLong(id.replaceFirst("(?s)(\\d{1,18}).*", "$1"));
    }

    /** Whether these could be a row's first line, which ends in the middle of free text. */
    boolean mayGoOn(List<String> pieces, boolean evenAsStep) {
        int at = 0;
        for (int column = 0; column < forms.length && at < pieces.size(); column++) {
            if (forms[column] == SacctForm.FREE) {
                return true;
            }
            int count =
                    piecesFor(column, pieces, at, evenAsStep && pieces.get(at).isBlank());
            if (count == 0) {
                return false;
            }
            at += count;
        }
        return false;
    }

    /** Null if there is no way. */
    @Nullable
    String @Nullable [] align(List<String> pieces) {
        @Nullable String[] cells = align(pieces, false);
        if (cells != null || !Arrays.asList(forms).contains(SacctForm.LIMIT)) {
            return cells;
        }
        // Only a step has no time limit. Otherwise any empty piece of free text could pass for one.
        @Nullable String[] step = align(pieces, true);
        int id = Arrays.asList(forms).indexOf(SacctForm.ID);
        return step != null && id >= 0 && requireNonNullElse(step[id], "").contains(".") ? step : null;
    }

    private @Nullable String @Nullable [] align(List<String> pieces, boolean withoutLimit) {
        int extra = pieces.size() - forms.length;
        if (extra < 0 || extra > MOST_EXTRA) {
            return null;
        }
        // Field c can begin at piece c + s, going by the fields before it, if reached[c][s].
        boolean[][] reached = new boolean[forms.length + 1][extra + 1];
        reached[0][0] = true;
        for (int column = 0; column < forms.length; column++) {
            for (int shift = 0; shift <= extra; shift++) {
                if (reached[column][shift] && forms[column] == SacctForm.FREE) {
                    Arrays.fill(reached[column + 1], shift, extra + 1, true);
                    break;
                }
                int count = reached[column][shift] ? piecesFor(column, pieces, column + shift, withoutLimit) : 0;
                if (count > 0 && shift + count - 1 <= extra) {
                    reached[column + 1][shift + count - 1] = true;
                }
            }
        }
        return reached[forms.length][extra] ? cells(pieces, reached, extra, withoutLimit) : null;
    }

    /** Goes back from the end, along the ways that reach it. */
    private @Nullable String[] cells(List<String> pieces, boolean[][] reached, int extra, boolean withoutLimit) {
        @Nullable String[] cells = new String[forms.length];
        BitSet ends = new BitSet();
        ends.set(extra);
        for (int column = forms.length - 1; column >= 0; column--) {
            BitSet starts = new BitSet();
            Set<String> values = new HashSet<>();
            for (int shift = 0; shift < ends.length(); shift++) {
                if (!reached[column][shift]) {
                    continue;
                }
                if (forms[column] == SacctForm.FREE) {
                    starts.set(shift);
                    for (int end = ends.nextSetBit(shift);
                            end >= 0 && values.size() < 2;
                            end = ends.nextSetBit(end + 1)) {
                        values.add(Blanks.trim(join(pieces, column + shift, end - shift + 1)));
                    }
                    continue;
                }
                int count = extra == 0 ? 1 : piecesFor(column, pieces, column + shift, withoutLimit);
                if (count > 0 && ends.get(shift + count - 1)) {
                    starts.set(shift);
                    values.add(Blanks.trim(join(pieces, column + shift, count)));
                }
            }
            cells[column] = values.size() == 1 ? values.iterator().next() : null;
            ends = starts;
        }
        return cells;
    }

    /** How many pieces a field of known form takes from here on: the most that fit, or 0. */
    private int piecesFor(int column, List<String> pieces, int from, boolean withoutLimit) {
        if (withoutLimit && forms[column] == SacctForm.LIMIT) {
            return pieces.get(from).isEmpty() ? 1 : 0;
        }
        int count = Math.min(forms[column] == SacctForm.PLAIN ? 1 : span, pieces.size() - from);
        while (count > 0 && !fits(column, join(pieces, from, count))) {
            count--;
        }
        // Among colons, minutes and seconds could be any two numbers.
        return count == 2 && delimiter.equals(":") && forms[column] != SacctForm.EXIT_CODE ? 0 : count;
    }

    private boolean fits(int column, String piece) {
        return forms[column] == SacctForm.FREE || (piece.indexOf('\n') < 0 && forms[column].fits(Blanks.trim(piece)));
    }

    private String join(List<String> pieces, int from, int count) {
        return count == 1 ? pieces.get(from) : String.join(delimiter, pieces.subList(from, from + count));
    }
}
