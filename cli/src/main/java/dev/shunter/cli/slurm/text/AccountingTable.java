package dev.shunter.cli.slurm.text;

import dev.shunter.cli.output.Terminal;
import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;

/** The tables of sacct and sacctmgr, whose formats are like "JobID,State%20". */
public final class AccountingTable<T> {
    /**
     * One that a format can ask for.
     *
     * @param usual its name, a % and its width, with a minus if it is set to the left
     */
    public record Field<T>(String usual, Function<T, String> value) {
        public String name() {
            return usual.substring(0, usual.indexOf('%'));
        }
    }

    private record Column<T>(Field<T> field, int width) {}

    private final List<Column<T>> columns = new ArrayList<>();
    private final Options options;

    /** Throws {@link SlurmError}. */
    public AccountingTable(Options options, List<String> format, List<Field<T>> fields) {
        this.options = options;
        for (String entry : format) {
            String[] parts = entry.split("%", 2);
            // The first that begins so, if none has the very name.
            List<Field<T>> meant = parts[0].equalsIgnoreCase("all")
                    ? fields
                    : fields.stream()
                            .filter(field -> field.name().regionMatches(true, 0, parts[0], 0, parts[0].length()))
                            .sorted(Comparator.comparing(field -> field.name().length() != parts[0].length()))
                            .limit(1)
                            .toList();
            if (parts[0].isEmpty() || meant.isEmpty() || (parts.length > 1 && !parts[1].matches("-?\\d{1,4}"))) {
                throw new SlurmError("Invalid field requested: \"" + Text.excerpt(entry) + "\"");
            }
            meant.forEach(field -> columns.add(new Column<>(
                    field,
                    Integer.parseInt(
                            parts.length > 1
                                    ? parts[1]
                                    : field.usual.substring(field.name().length() + 1)))));
        }
    }

    public void print(Stream<T> rows) {
        if (!options.has("noheader")) {
            String heading = line(column -> column.field.name());
            Terminal.printAll(
                    isParsable()
                            ? Stream.of(heading)
                            : Stream.of(heading, line(column -> "-".repeat(Math.abs(column.width)))));
        }
        Terminal.printAll(rows.map(row -> line(column -> Text.printable(column.field.value.apply(row)))));
    }

    private boolean isParsable() {
        return options.has("parsable") || options.has("parsable2");
    }

    private String line(Function<Column<T>, String> cells) {
        String delimiter = isParsable() ? options.get("delimiter", "|") : " ";
        StringJoiner line = new StringJoiner(delimiter, "", options.has("parsable2") ? "" : delimiter);
        for (Column<T> column : columns) {
            String text = cells.apply(column);
            int width = isParsable() ? 0 : Math.abs(column.width);
            line.add(
                    width > 0 && text.length() > width
                            ? text.substring(0, width - 1) + "+"
                            : Columns.fit(text, width, column.width > 0));
        }
        return line.toString();
    }
}
