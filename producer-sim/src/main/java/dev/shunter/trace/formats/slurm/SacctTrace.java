package dev.shunter.trace.formats.slurm;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.trace.formats.common.ForeignFormats;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.Fields;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The text that Slurm's {@code sacct} prints, in any of its layouts. Each header begins a new export. */
public final class SacctTrace {
    /** Takes the lines below one header. */
    interface Layout {
        void add(long number, String line);

        default void finish() {}
    }

    private SacctTrace() {}

    /** The header's line among these, from 1, or 0. */
    public static int headerLine(List<String> head) {
        return IntStream.range(0, Math.min(head.size(), TraceText.TITLE_LINES))
                        .filter(i -> SacctHeader.of(head.get(i)) != null)
                        .findFirst()
                        .orElse(-1)
                + 1;
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        int first = headerLine(text.head());
        if (first == 0) {
            throw trace.fault("it has no header with JobID; run " + ForeignFormats.SACCT_COMMAND);
        }
        List<String> sample = text.head().subList(first, text.head().size());
        SacctJobs jobs = new SacctJobs(trace);
        String headings = text.head().get(first - 1);
        String delimiter = requireNonNull(SacctHeader.of(headings)).delimiter();
        sample.forEach(row -> Fields.of(row, delimiter)
                .forEach(cell -> jobs.observe(Blanks.trim(cell).replace("\"", ""))));
        text.skipHeader(first);
        String line = text.reader().readLine();
        Layout layout = layout(first, headings, line, sample, jobs);
        for (long number = first + 1L; line != null; number++) {
            String next = text.reader().readLine();
            if (line.equals(headings) || isAnotherHeader(line)) {
                layout.finish();
                trace.skip("repeated header");
                layout = layout(
                        number,
                        line,
                        next,
                        line.equals(headings) ? sample.subList(0, Math.min(20, sample.size())) : List.of(),
                        jobs);
            } else if (!Blanks.isFence(Blanks.trim(line))) {
                layout.add(number, line);
            }
            line = next;
        }
        layout.finish();
        jobs.finish();
    }

    private static boolean isAnotherHeader(String line) {
        SacctHeader header = line.contains("Submit") ? SacctHeader.of(Blanks.trim(line)) : null;
        // A job's command may well name the same fields.
        return header != null
                && header.givesJobs()
                && header.names().stream().allMatch(name -> name.matches("([a-z]{3,})?"));
    }

    private static Layout layout(
            long number, String headings, @Nullable String next, List<String> sample, SacctJobs jobs) {
        if (next != null && SacctFixedWidth.isRuler(next)) {
            SacctFixedWidth fixed = new SacctFixedWidth(headings, next, jobs);
            jobs.check(number, fixed.header);
            return fixed;
        }
        SacctHeader header = requireNonNullElseGet(
                SacctHeader.of(headings), () -> requireNonNull(SacctHeader.of(Blanks.trim(headings))));
        jobs.check(number, header);
        return new SacctParsable(header, sample, jobs);
    }
}
