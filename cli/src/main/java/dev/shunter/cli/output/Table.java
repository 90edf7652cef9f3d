package dev.shunter.cli.output;

import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Columns that line up. Those whose cells begin with a number are set to the right. */
public final class Table {
    private final List<List<String>> rows = new ArrayList<>();
    private final boolean[] hasText;
    private final int[] widths;

    public Table(String... headings) {
        rows.add(List.of(headings));
        hasText = new boolean[headings.length];
        widths = Stream.of(headings).mapToInt(String::length).toArray();
    }

    public void add(Object... cells) {
        List<String> row = new ArrayList<>();
        for (Object cell : cells) {
            String text = textOf(cell);
            hasText[row.size()] |= !text.isEmpty()
                    && !Character.isDigit(text.charAt(text.length() > 1 && "+-".indexOf(text.charAt(0)) >= 0 ? 1 : 0));
            widths[row.size()] = Math.max(widths[row.size()], text.length());
            row.add(text);
        }
        rows.add(row);
    }

    private static String textOf(Object cell) {
        if (cell instanceof Enum<?> word) {
            return Figures.word(word);
        }
        return cell instanceof Number count ? Figures.format("%,d", count) : Text.printable(cell.toString());
    }

    public void print() {

        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                String padding = " ".repeat(widths[column] - row.get(column).length());
                line.append(hasText[column] ? row.get(column) + padding : padding + row.get(column))
                        .append("  ");
            }
            Terminal.print(line.toString().stripTrailing());
        }
    }
}
