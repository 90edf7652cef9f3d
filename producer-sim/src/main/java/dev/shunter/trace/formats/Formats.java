package dev.shunter.trace.formats;

import dev.shunter.trace.Format;
import dev.shunter.trace.Trace;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.io.InputStream;

/** Tells a file's {@link Format}, and hands it to that format's reader. */
public final class Formats {
    private Formats() {}

    public static Trace readTrace(InputStream in, String name, TraceOptions options) {
        TraceBuilder trace = new TraceBuilder(name, options);
        trace.readWith(in, text -> read(of(text, options), text, trace));
        return trace.build();
    }

    static Format of(TraceText text, TraceOptions options) {
        if (options.format() != null) {
            return options.format();
        }
        if (!options.columns().isEmpty()) {
            return Format.CSV;
        }
        if (isJson(text)) {
            return BatsimTrace.recognises(text.head())
                    ? Format.BATSIM
                    : SacctJson.recognises(text.head()) ? Format.SACCT : Format.JSONL;
        }
        if (SwfTrace.recognises(text.head())) {
            return Format.SWF;
        }
        return SacctTrace.headerLine(text.head()) > 0
                ? Format.SACCT
                : PbsTrace.recognises(text.head()) ? Format.PBS : Format.CSV;
    }

    private static boolean isJson(TraceText text) {
        return text.firstLine().matches("(?s)\\{.*|\\[\\s*(\\{.*)?");
    }

    private static void read(Format format, TraceText text, TraceBuilder trace) throws IOException {
        if (format != Format.CSV && !trace.options().columns().isEmpty()) {
            throw trace.fault("--column is only for CSV");
        }
        if (format != Format.SACCT && format != Format.PBS && trace.options().width() != TraceOptions.Width.CPUS) {
            throw trace.fault("--width is only for sacct's output and PBS logs");
        }
        if (format == Format.JSONL && !text.firstLine().contains("\"release\"")) {
            ForeignFormats.refuse(text, trace);
        }
        switch (format) {
            case CSV -> CsvTrace.read(text, trace);
            case JSONL -> JsonLinesTrace.read(text, trace);
            case SWF -> SwfTrace.read(text, trace);
            case SACCT -> {
                if (isJson(text)) {
                    SacctJson.read(text, trace);
                } else {
                    SacctTrace.read(text, trace);
                }
            }
            case PBS -> PbsTrace.read(text, trace);
            case BATSIM -> BatsimTrace.read(text, trace);
        }
    }
}
