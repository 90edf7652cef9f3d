package dev.shunter.trace.formats.slurm;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Cells;
import java.util.Locale;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One of sacct's rows, whichever layout it came in. A value that cannot be read is a {@link TraceException}.
 *
 * @param cells null where the row can be read in several ways that disagree
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record SacctRow(
        TraceBuilder trace,
        long line,
        SacctHeader header,
        @Nullable String[] cells) {
    private static final Set<String> NO_VALUE =
            Set.of("", "unknown", "none", "invalid", "unlimited", "partition_limit");

    /** Of the first of these fields that it has. Empty if it has none. */
    String text(String... names) {
        int column = header.column(names);
        return column < 0 ? "" : requireNonNullElse(cells[column], "");
    }

    /** {@link Cells#UNKNOWN} if the field is absent or has no value. */
    long read(ToLongFunction<String> parser, String... names) {
        String cell = text(names);
        try {
            return NO_VALUE.contains(cell.toLowerCase(Locale.ROOT)) ? Cells.UNKNOWN : parser.applyAsLong(cell);
        } catch (IllegalArgumentException e) {
            throw trace.fault(line, header.column(names) + 1, heading(names), e.getMessage());
        }
    }

    String heading(String... names) {
        return header.column(names) < 0 ? "" : header.headings().get(header.column(names));
    }

    /** Whether it has the field, with no value. */
    boolean isBlank(String name) {
        return header.column(name) >= 0 && NO_VALUE.contains(text(name).toLowerCase(Locale.ROOT));
    }

    boolean isUnclear(String... names) {
        return header.column(names) >= 0 && cells[header.column(names)] == null;
    }
}
