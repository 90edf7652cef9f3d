package dev.shunter.cli.output;

import dev.shunter.client.text.Figures;
import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Columns that line up. Those whose cells begin with a digit are set to the right. */
public final class Table {
    private final List<List<String>> rows = new ArrayList<>();
    private final boolean[] hasText;

    public Table(String... headings) {
        rows.add(List.of(headings));
        hasText = new boolean[headings.length];
    }

    public void add(Object... cells) {
        List<String> row = new ArrayList<>();
        for (Object cell : cells) {
            String text = cell instanceof Enum<?> word
                    ? Figures.word(word)
                    : cell instanceof Number count ? Figures.format("%,d", count) : Text.printable(cell.toString());
            hasText[row.size()] |= !text.isEmpty() && !Character.isDigit(text.charAt(0));
            row.add(text);
        }
        rows.add(row);
    }

    public void print() {
        int[] widths = IntStream.range(0, hasText.length)
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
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
