package dev.shunter.cli.slurm.text;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The tables of squeue and sinfo, whose formats are either like "%.9i %j" or like "JobID:.9,Name". */
public final class Columns<T> {
    /** One that a format can ask for, by its letter or by its name. */
    public record Field<T>(char letter, String name, String heading, Function<T, String> value) {
        public static <T> Field<T> constant(char letter, String name, String heading, String value) {
            return new Field<>(letter, name, heading, row -> value);
        }
    }

    private record Column<T>(String before, Field<T> field, int width, boolean right) {}

    private static final Pattern BY_LETTER = Pattern.compile("%(\\.?)(-?)(\\d{0,4})#?(.?)", Pattern.DOTALL);
    private static final int USUAL_WIDTH = 20;

    private final List<Column<T>> columns = new ArrayList<>();
    private String after = "";

    private Columns() {}

    /** From the option Format, the option format, or else this one. Throws {@link SlurmError}. */
    public static <T> Columns<T> of(Options options, String usual, List<Field<T>> fields) {
        Columns<T> table = new Columns<>();
        String names = options.get("Format");
        if (names != null) {
            Lists.split(names).forEach(entry -> table.addByName(entry, fields));
        } else {
            table.addByLetters(options.get("format", usual), fields);
        }
        return table;
    }

    private void addByLetters(String format, List<Field<T>> fields) {
        int end = 0;
        for (Matcher found = BY_LETTER.matcher(format); found.find(); end = found.end()) {
            after += format.substring(end, found.start());
            String letter = found.group(4);
            if (letter.equals("%") || letter.isEmpty()) {
                after += letter;
                continue;
            }
            add(
                    find(fields, field -> field.letter == letter.charAt(0), "%" + letter),
                    found.group(3),
                    0,
                    !found.group(1).isEmpty());
        }
        after += format.substring(end);
    }

    private void addByName(String entry, List<Field<T>> fields) {
        Matcher parts = Pattern.compile("([^:]*)(?::(\\.?)(\\d{0,4})(.*))?", Pattern.DOTALL)
                .matcher(entry);
        Field<T> field = find(fields, each -> parts.matches() && each.name.equalsIgnoreCase(parts.group(1)), entry);
        add(
                field,
                requireNonNullElse(parts.group(3), ""),
                parts.group(3) == null ? USUAL_WIDTH : 0,
                ".".equals(parts.group(2)));
        after = requireNonNullElse(parts.group(4), "");
    }

    private static <T> Field<T> find(List<Field<T>> fields, Predicate<Field<T>> test, String asked) {
        return fields.stream()
                .filter(test)
                .findFirst()
                .orElseThrow(() -> new SlurmError("Invalid format specification: " + Text.excerpt(asked)));
    }

    private void add(Field<T> field, String width, int otherwise, boolean right) {
        columns.add(new Column<>(after, field, width.isEmpty() ? otherwise : Integer.parseInt(width), right));
        after = "";
    }

    public List<Field<T>> fields() {
        return columns.stream().map(Column::field).toList();
    }

    public String heading() {
        return line(Field::heading);
    }

    public String row(T row) {
        return line(field -> Text.printable(field.value.apply(row)));
    }

    /**
     * For many rows that differ from this one only in the fields of these letters. The other fields are worked out once.
     */
    public Function<T, String> rowsLike(T first, String letters) {
        Columns<T> varying = new Columns<>();
        for (Column<T> column : columns) {
            varying.after += column.before;
            if (letters.indexOf(column.field.letter) >= 0) {
                varying.add(column.field, "", column.width, column.right);
            } else {
                varying.after += fit(Text.printable(column.field.value.apply(first)), column.width, column.right);
            }
        }
        varying.after += after;
        return varying::row;
    }

    private String line(Function<Field<T>, String> cells) {
        StringBuilder line = new StringBuilder();
        for (Column<T> column : columns) {
            line.append(column.before).append(fit(cells.apply(column.field), column.width, column.right));
        }
        return line.append(after).toString();
    }

    /** Cut or padded. A width of 0 is for any. */
    public static String fit(String text, int width, boolean right) {
        if (width == 0 || text.length() >= width) {
            return width == 0 ? text : text.substring(0, width);
        }
        return right ? " ".repeat(width - text.length()) + text : text + " ".repeat(width - text.length());
    }

    public static String withZeros(long number, int width) {
        String digits = Long.toString(number);
        return "0".repeat(Math.max(0, width - digits.length())) + digits;
    }
}
