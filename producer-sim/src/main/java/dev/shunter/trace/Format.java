package dev.shunter.trace;

import java.io.IOException;

/** The kinds of trace. A file's content tells which it is. */
public enum Format {
    CSV,
    JSONL,
    SWF,
    SACCT,
    BATSIM;

    static Format of(TraceText text, TraceOptions options) {
        if (options.format() != null) {
            return options.format();
        }
        if (!options.columns().isEmpty()) {
            return CSV;
        }
        if (text.firstLine().matches("(?s)\\{.*|\\[\\s*(\\{.*)?")) {
            return BatsimTrace.recognises(text.head) ? BATSIM : JSONL;
        }
        return SwfTrace.recognises(text.head) ? SWF : SacctTrace.header(text.head) != null ? SACCT : CSV;
    }

    void read(TraceText text, TraceBuilder trace) throws IOException {
        if (this != CSV && !trace.options.columns().isEmpty()) {
            throw trace.fault("--column is only for CSV");
        }
        switch (this) {
            case CSV -> CsvTrace.read(text, trace);
            case JSONL -> JsonLinesTrace.read(text, trace);
            case SWF -> SwfTrace.read(text, trace);
            case SACCT -> SacctTrace.read(text, trace);
            case BATSIM -> BatsimTrace.read(text, trace);
        }
    }
}
