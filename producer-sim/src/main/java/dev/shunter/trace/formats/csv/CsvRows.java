package dev.shunter.trace.formats.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.ForeignFormats;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Dates;
import dev.shunter.trace.text.Fields;
import dev.shunter.trace.text.Numbers;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV below its header, and their cells as numbers, times and dates. A fault names its line and column. */
final class CsvRows {
    /** The rows that are looked at first, to learn how the file writes numbers and dates. */
    private static final int SAMPLE_ROWS = 20_000;

    private static final Pattern NEVER = Pattern.compile("(?i)|-|none|null|unknown|nan|nat|n/?a");

    final CsvHeader header;
    final CsvColumns columns;

    private final TraceText text;
    private final TraceBuilder trace;
    private final Numbers numbers;
    private final Dates dates;
    private final CsvValues values;
    private final int width;
    private final boolean toSubmit;
    private @Nullable Boolean dated;
    private double timesAbove;

    /** One row that is not empty. */
    final class Row {
        final long line;
        private final List<String> cells;

        private Row(CsvRecord record) {
            String[] trimmed = new String[record.getFieldCount()];
            Arrays.setAll(trimmed, i -> Blanks.trim(record.getField(i)));
            this.line = header.line() + record.getStartingLineNumber();
            this.cells = Arrays.asList(trimmed);
        }

        /** Empty if there is no such column. */
        String cell(int column) {
            return column == CsvColumns.NONE ? "" : cells.get(column);
        }

        <T> T read(int column, Function<String, T> parser) {
            try {
                return parser.apply(cell(column));
            } catch (IllegalArgumentException e) {
                throw fault(column, e.getMessage());
            }
        }

        /** Null if the file gives no ids. */
        @Nullable
        String id() {
            String id = columns.job == CsvColumns.NONE ? null : read(columns.job, Limits::checkId);
            if (id != null && TraceBuilder.isLikeATotal(id)) {
                trace.note("took line " + line + " as a job named '" + id
                        + "', since its time is not the sum of those above");
            }
            return id;
        }

        long release() {
            return columns.release == CsvColumns.NONE ? 0 : read(columns.release, CsvRows.this::release);
        }

        /** Exports give a job that never got any no slots. */
        boolean hasNoSlots() {
            if (columns.slots != CsvColumns.NONE && cell(columns.slots).isEmpty()) {
                trace.note("took each empty cell of 'slots' as 1");
            }
            return cell(columns.slots).startsWith("0") && cell(columns.slots).matches("0+([.,]0*)?");
        }

        /** Why its start and end give no run time, or null. */
        @Nullable
        String whyNoSpan() {
            if (NEVER.matcher(cell(columns.start)).matches()) {
                return "never started";
            }
            return NEVER.matcher(cell(columns.end)).matches() ? "still running" : null;
        }

        /** From its start to its end. */
        long span() {
            if (Dates.looksLikeOne(cell(columns.start)) != Dates.looksLikeOne(cell(columns.end))) {
                throw fault(columns.end, "the start and the end must both be dates, or both be seconds");
            }
            long span = read(columns.end, CsvRows.this::moment) - read(columns.start, CsvRows.this::moment);
            if (span < 0) {
                throw fault(columns.end, "the end is before the start");
            }
            return span;
        }

        long weight() {
            if (columns.weight != CsvColumns.NONE && cell(columns.weight).isEmpty()) {
                trace.note("took each empty weight as 1");
            }
            return cell(columns.weight).isEmpty() ? 1_000_000 : read(columns.weight, values::number);
        }

        double scv() {
            return cell(columns.scv).isEmpty() ? 0 : read(columns.scv, values::number) / 1e6;
        }

        /** {@link RunTimes#CANNOT_RUN} if the cell is empty. */
        long time(int column) {
            return cell(column).isEmpty()
                    ? RunTimes.CANNOT_RUN
                    : read(column, cell -> values.duration(cell, Limits.RUN_TIME));
        }

        /**
         * A file may use these columns for something else. So a cell that cannot be read is an error only where the
         * schedule depends on it.
         *
         * @param learnt whether the job's times are to be learnt
         * @param packed whether its slots count
         */
        Traits traits(boolean learnt, boolean packed) {
            if (!columns.hasTraits) {
                return Traits.PLAIN;
            }
            Traits kind = trait(columns.kind, learnt, cell -> Traits.of(cell, 1, null, 1));
            Traits size = trait(columns.size, learnt, cell -> Traits.of(null, values.amount(cell), null, 1));
            Traits owner = trait(columns.owner, learnt, cell -> Traits.of(null, 1, cell, 1));
            Traits resumable =
                    trait(columns.resumable, toSubmit, cell -> Traits.PLAIN.withResumable(CsvValues.flag(cell)));
            Traits slots = trait(columns.slots, packed, cell -> Traits.of(null, 1, null, values.count(cell)));
            return Traits.of(
                            kind.kind(),
                            size.size(),
                            owner.owner(),
                            slots.needs().with(resources()))
                    .withResumable(resumable.resumable());
        }

        private Resources resources() {
            Resources all = Resources.NONE;
            for (Map.Entry<String, Integer> column : columns.resources.entrySet()) {
                String name = column.getKey();
                Resources before = all;
                Resources more = trait(
                                column.getValue(),
                                toSubmit || trace.counts(name),
                                cell -> Traits.PLAIN.withNeeds(JobNeeds.ONE_SLOT.with(before.with(Map.of(
                                        name,
                                        name.equals(Resources.MEMORY) ? values.size(cell) : values.whole(cell))))))
                        .needs()
                        .resources();
                all = more.isEmpty() ? before : more;
            }
            return all;
        }

        private Traits trait(int column, boolean needed, Function<String, Traits> parser) {
            try {
                return cell(column).isEmpty() ? Traits.PLAIN : parser.apply(cell(column));
            } catch (IllegalArgumentException e) {
                if (needed) {
                    throw fault(column, e.getMessage());
                }
                trace.note("ignored the cells of '"
                        + Text.excerpt(header.headings().get(column))
                        + "' that cannot be read, since no job here depends on them");
                return Traits.PLAIN;
            }
        }

        /** Those that the {@code classes} cell names, or none. */
        List<String> classes() {
            String cell = cell(columns.classes);
            if (!cell.isEmpty() && cell.matches("\\d+")) {
                trace.note("ignored the numbers in the column 'classes', which is for the names of classes");
                return List.of();
            }
            return cell.isEmpty()
                    ? List.of()
                    : read(
                            columns.classes,
                            all -> Stream.of(all.split("[\\s,;|]+"))
                                    .map(name -> Limits.checkName("a class's name", name))
                                    .toList());
        }

        TraceException fault(int column, @Nullable String cause) {
            return column == CsvColumns.NONE
                    ? trace.fault(line, String.valueOf(cause))
                    : trace.fault(line, column + 1, header.headings().get(column), cause);
        }
    }

    /** Finds the header. Only jobs that are to be submitted have arguments. */
    CsvRows(TraceText text, TraceBuilder trace, boolean toSubmit) throws IOException {
        CsvHeader found = CsvHeader.find(text.head(), trace.options().columns());
        if (found == null
                || (found.names().stream().noneMatch(CsvHeader::isNative)
                        && !(toSubmit && found.names().contains("args")))) {
            ForeignFormats.refuse(text, trace);
        }
        if (found == null) {
            throw text.firstLine().isEmpty() ? trace.fault("it is empty") : ForeignFormats.unknown(trace);
        }
        text.skipHeader(found.line());
        this.text = text;
        this.toSubmit = toSubmit;
        this.trace = trace;
        this.header = found;
        this.columns = new CsvColumns(found, trace, toSubmit);
        this.numbers = new Numbers(trace.options().decimalMark(), found.separator());
        this.values = new CsvValues(numbers, columns.memoryUnit);
        this.dates = new Dates(trace.options());
        this.width = 1
                + IntStream.range(0, found.names().size())
                        .filter(i -> !found.names().get(i).isEmpty())
                        .max()
                        .orElse(0);
    }

    void forEach(Consumer<Row> action) {
        Iterator<CsvRecord> records =
                Fields.parser(header.separator()).ofCsvRecord(text.reader()).iterator();
        long line = header.line();
        List<Row> sample = new ArrayList<>();
        try {
            while (sample.size() < SAMPLE_ROWS && records.hasNext()) {
                Row row = new Row(records.next());
                line = row.line;
                sample.add(row);
                observe(row);
            }
            requireDateUnit(sample);
            sample.forEach(row -> take(row, action));
            while (records.hasNext()) {
                Row row = new Row(records.next());
                line = row.line;
                take(row, action);
            }
        } catch (CsvParseException e) {
            if (e.getCause() instanceof TraceException fault) {
                throw fault;
            }
            throw trace.fault(line + 1, "a quote is not closed, or text follows it");
        }
    }

    private void take(Row row, Consumer<Row> action) {
        try {
            if (isJob(row)) {
                refuseTotal(row);
                action.accept(row);
            }
        } catch (TraceException e) {
            TraceException fault = Cells.areUnits(row.cells) ? trace.fault(row.line, Cells.UNITS) : e;
            if (!trace.options().skipBadRows()) {
                throw fault;
            }
            trace.badRow(fault);
        }
    }

    /** A spreadsheet's last row often sums the others. */
    private void refuseTotal(Row row) {
        long time = firstTime(row);
        if (TraceBuilder.isLikeATotal(row.cell(columns.job))
                && time > 0
                && Math.abs(time - timesAbove) <= time / 100.0) {
            throw row.fault(
                    columns.job,
                    "'" + row.cell(columns.job)
                            + "' looks like the total of the rows above; delete the row, or rename it if it is a job");
        }
        timesAbove += time;
    }

    /** 0 if it has none that can be read. Its column may be of no use to any class, and then that is no fault. */
    private long firstTime(Row row) {
        try {
            return columns.times.length == 0 ? 0 : Math.max(0, row.time(columns.times[0]));
        } catch (TraceException e) {
            return 0;
        }
    }

    private void observe(Row row) {
        if (row.cells.size() >= width) {
            for (int column : new int[] {columns.release, columns.start, columns.end}) {
                dates.observe(row.cell(column));
                numbers.observe(row.cell(column));
            }
            for (int column : columns.times) {
                numbers.observe(row.cell(column));
            }
            numbers.observe(row.cell(columns.weight));
            numbers.observe(row.cell(columns.scv));
            numbers.observe(row.cell(columns.size));
            columns.resources.values().forEach(column -> numbers.observe(row.cell(column)));
        }
    }

    private boolean isJob(Row row) {
        int filled = row.cells.size();
        while (filled > 0 && row.cells.get(filled - 1).isEmpty()) {
            filled--;
        }
        if (filled == 1 && Blanks.isFence(row.cells.get(0))) {
            return false;
        } else if (filled > 0
                && (row.cells.size() < width || filled > header.headings().size())) {
            throw row.fault(
                    Math.min(row.cells.size(), width - 1),
                    "the row has " + row.cells.size() + " fields, and the header has "
                            + header.headings().size());
        }
        boolean repeated = filled > 0 && row.cells.equals(header.headings());
        if (repeated) {
            trace.skip("repeated header");
        }
        return filled > 0 && !repeated;
    }

    private long release(String cell) {
        if (cell.isEmpty()) {
            throw new IllegalArgumentException("the release is empty");
        }
        OptionalLong date = date(cell);
        if (dated != null && dated != date.isPresent()) {
            throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is "
                    + (dated ? "not a date, as the releases above are" : "a date, but the releases above are not"));
        }
        dated = date.isPresent();
        if (date.isPresent()) {
            trace.countFromFirstRelease();
            return date.getAsLong();
        }
        return values.duration(cell, Limits.RELEASE);
    }

    private long moment(String cell) {
        return date(cell).orElseGet(() -> values.duration(cell, Limits.RELEASE));
    }

    /** Empty if the cell holds seconds. */
    private OptionalLong date(String cell) {
        OptionalLong date = dates.read(cell);
        return date.isEmpty() && trace.options().dateUnit() == TraceOptions.DateUnit.DAYS
                ? OptionalLong.of(dates.ofDayNumber(values.amount(cell)))
                : date;
    }

    /** Throws if a column of moments could hold a spreadsheet's day numbers, and nothing says that it holds seconds. */
    private void requireDateUnit(List<Row> sample) {
        if (toSubmit || trace.options().dateUnit() != null) {
            return;
        }
        for (int column : new int[] {columns.release, columns.start, columns.end}) {
            List<Row> filled = sample.stream()
                    .filter(row -> row.cells.size() >= width
                            && !NEVER.matcher(row.cell(column)).matches()
                            && !row.cells.equals(header.headings()))
                    .toList();
            if (!filled.isEmpty() && filled.stream().allMatch(row -> Dates.mayBeDayNumber(row.cell(column)))) {
                throw filled.get(0)
                        .fault(
                                column,
                                "'" + filled.get(0).cell(column)
                                        + "' may be seconds, or a spreadsheet's number for a day; settle it with --date-unit seconds or --date-unit days");
            }
        }
    }
}
