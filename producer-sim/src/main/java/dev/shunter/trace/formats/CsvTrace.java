package dev.shunter.trace.formats;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Dates;
import dev.shunter.trace.text.Numbers;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The native CSV, or any other whose columns the user has named. */
final class CsvTrace {
    /** The rows that are looked at first, to learn how the file writes numbers and dates. */
    private static final int SAMPLE_ROWS = 20_000;

    private final TraceBuilder trace;
    private final CsvHeader header;
    private final CsvColumns columns;
    private final Numbers numbers;
    private final Dates dates;
    private final int width;

    private @Nullable Boolean dated;

    private record Row(long line, List<String> cells) {}

    private CsvTrace(CsvHeader header, TraceBuilder trace) {
        this.trace = trace;
        this.header = header;
        this.columns = new CsvColumns(header, trace);
        this.numbers = new Numbers(trace.options().decimalMark(), header.separator());
        this.dates = new Dates(trace.options());
        this.width = 1
                + IntStream.range(0, header.names().size())
                        .filter(i -> !header.names().get(i).isEmpty())
                        .max()
                        .orElse(0);
    }

    static void read(TraceText text, TraceBuilder trace) throws IOException {
        CsvHeader header = CsvHeader.find(text.head(), trace.options().columns());
        if (header == null) {
            throw trace.fault("it is empty");
        }
        text.skipHeader(header.line());
        new CsvTrace(header, trace)
                .readRows(CsvHeader.parser(header.separator())
                        .ofCsvRecord(text.reader())
                        .iterator());
    }

    private void readRows(Iterator<CsvRecord> records) {
        long line = header.line();
        List<Row> sample = new ArrayList<>();
        try {
            while (sample.size() < SAMPLE_ROWS && records.hasNext()) {
                Row row = row(records.next());
                line = row.line;
                sample.add(row);
                observe(row);
            }
            sample.forEach(this::add);
            while (records.hasNext()) {
                Row row = row(records.next());
                line = row.line;
                add(row);
            }
        } catch (CsvParseException e) {
            if (e.getCause() instanceof TraceException fault) {
                throw fault;
            }
            throw trace.fault(line + 1, "a quote is not closed, or text follows it");
        }
    }

    private Row row(CsvRecord record) {
        String[] cells = new String[record.getFieldCount()];
        Arrays.setAll(cells, i -> Blanks.trim(record.getField(i)));
        return new Row(header.line() + record.getStartingLineNumber(), Arrays.asList(cells));
    }

    private void observe(Row row) {
        if (row.cells.size() >= width) {
            dates.observe(cell(row, columns.release));
            for (int column : columns.times) {
                numbers.observe(cell(row, column));
            }
            numbers.observe(cell(row, columns.release));
            numbers.observe(cell(row, columns.weight));
            numbers.observe(cell(row, columns.scv));
        }
    }

    private void add(Row row) {
        int filled = row.cells.size();
        while (filled > 0 && row.cells.get(filled - 1).isEmpty()) {
            filled--;
        }
        if (filled == 0) {
            return;
        }
        if (row.cells.size() < width || filled > header.headings().size()) {
            int column = Math.min(row.cells.size(), width - 1);
            throw fault(
                    row,
                    column,
                    "the row has " + row.cells.size() + " fields, and the header has "
                            + header.headings().size());
        }
        if (row.cells.equals(header.headings())) {
            trace.skip("repeated header");
            return;
        }
        String id = columns.job == CsvColumns.NONE ? trace.nextId() : read(row, columns.job, Limits::checkId);
        long release = columns.release == CsvColumns.NONE ? 0 : read(row, columns.release, this::release);
        long weight = cell(row, columns.weight).isEmpty()
                ? 1_000_000
                : read(row, columns.weight, cell -> number(cell, Limits.WEIGHT));
        double scv = cell(row, columns.scv).isEmpty()
                ? 0
                : read(row, columns.scv, cell -> number(cell, Limits.WEIGHT)) / 1e6;
        if (columns.weight != CsvColumns.NONE && cell(row, columns.weight).isEmpty()) {
            trace.note("took each empty weight as 1");
        }
        if (id.length() >= 5 && id.length() <= 11 && id.matches("(?i)(grand )?totals?:?")) {
            trace.note("took line " + row.line + " as a job named '" + id + "'; delete it if it sums the others");
        }
        long[] expected = times(row, columns.expected);
        try {
            trace.add(row.line, id, release, weight, expected, times(row, columns.actual), scv);
        } catch (Refusal e) {
            throw fault(
                    row, e.reason() == Refusal.Reason.DUPLICATE ? columns.job : columns.expected[0], e.getMessage());
        }
    }

    private long[] times(Row row, int[] from) {
        long[] times = new long[from.length];
        for (int group = 0; group < from.length; group++) {
            times[group] = cell(row, from[group]).isEmpty()
                    ? RunTimes.CANNOT_RUN
                    : columns.machines.scale(read(row, from[group], cell -> duration(cell, Limits.RUN_TIME)), group);
        }
        return times;
    }

    private long release(String cell) {
        if (cell.isEmpty()) {
            throw new IllegalArgumentException("the release is empty");
        }
        OptionalLong date = dates.read(cell);
        if (dated != null && dated != date.isPresent()) {
            throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is "
                    + (dated ? "not a date, as the releases above are" : "a date, but the releases above are not"));
        }
        dated = date.isPresent();
        if (date.isPresent()) {
            trace.countFromFirstRelease();
            return date.getAsLong();
        }
        return duration(cell, Limits.RELEASE);
    }

    private long duration(String cell, long limit) {
        return Cells.inRange(cell, Quantities.duration(numbers.plain(cell)), limit);
    }

    private long number(String cell, long limit) {
        return Cells.inRange(cell, Quantities.decimal(numbers.plain(cell)), limit);
    }

    private <T> T read(Row row, int column, Function<String, T> parser) {
        try {
            return parser.apply(cell(row, column));
        } catch (IllegalArgumentException e) {
            throw fault(row, column, e.getMessage());
        }
    }

    private static String cell(Row row, int column) {
        return column == CsvColumns.NONE ? "" : row.cells.get(column);
    }

    private TraceException fault(Row row, int column, @Nullable String cause) {
        return trace.fault(row.line, column + 1, header.headings().get(column), cause);
    }
}
