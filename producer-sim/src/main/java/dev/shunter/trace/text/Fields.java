package dev.shunter.trace.text;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.util.ArrayList;
import java.util.List;

/** Splits a line into its fields. */
public final class Fields {
    public static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

    private Fields() {}

    public static CsvReader.CsvReaderBuilder parser(char separator) {
        return CsvReader.builder()
                .fieldSeparator(separator)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .trimWhitespacesAroundQuotes(separator != '\t')
                .maxBufferSize(1 << 21);
    }

    /** By CSV's rules for quotes, and trimmed. None if the line breaks those. */
    public static List<String> ofCsv(String line, char separator) {
        try {
            return line.isBlank()
                    ? List.of()
                    : parser(separator).ofSingleCsvRecord(line).getFields().stream()
                            .map(Blanks::trim)
                            .toList();
        } catch (CsvParseException e) {
            return List.of();
        }
    }

    /** At every delimiter. */
    public static List<String> of(String line, String delimiter) {
        List<String> pieces = new ArrayList<>();
        int from = 0;
        for (int at = line.indexOf(delimiter); at >= 0; at = line.indexOf(delimiter, from)) {
            pieces.add(line.substring(from, at));
            from = at + delimiter.length();
        }
        pieces.add(line.substring(from));
        return pieces;
    }
}
