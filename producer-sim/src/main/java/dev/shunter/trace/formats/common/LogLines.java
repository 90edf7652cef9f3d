package dev.shunter.trace.formats.common;

import dev.shunter.trace.TraceException;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;

/** Goes through a log that has a record on each line. */
public final class LogLines {
    private LogLines() {}

    /**
     * Gives the reader each trimmed line that is not empty, with its number. One that it faults is a bad row.
     *
     * @param isRecord finds the first record, above which may be a banner
     */
    public static void read(
            TraceText text, TraceBuilder trace, Predicate<String> isRecord, ObjLongConsumer<String> reader)
            throws IOException {
        long number = text.skipBanner(text.find(isRecord));
        for (String line = text.reader().readLine();
                line != null;
                line = text.reader().readLine()) {
            String trimmed = Blanks.trim(line);
            number++;
            try {
                if (!trimmed.isEmpty() && !Blanks.isFence(trimmed)) {
                    reader.accept(trimmed, number);
                }
            } catch (TraceException e) {
                trace.badRow(e);
            }
        }
    }
}
