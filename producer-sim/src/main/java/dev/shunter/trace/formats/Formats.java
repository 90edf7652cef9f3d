package dev.shunter.trace.formats;

import dev.shunter.trace.Format;
import dev.shunter.trace.Trace;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.batsim.BatsimTrace;
import dev.shunter.trace.formats.common.ForeignFormats;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.formats.csv.CsvTrace;
import dev.shunter.trace.formats.json.JsonLinesTrace;
import dev.shunter.trace.formats.pbs.PbsTrace;
import dev.shunter.trace.formats.slurm.SacctJson;
import dev.shunter.trace.formats.slurm.SacctTrace;
import dev.shunter.trace.formats.swf.SwfTrace;
import dev.shunter.trace.text.TraceText;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;

/** Tells a file's {@link Format}, and hands it to that format's reader. */
public final class Formats {
    private Formats() {}

    /** Throws {@link TraceException} if the file cannot be read or is faulty. */
    public static Trace read(Path file, TraceOptions options) {
        return open(file, in -> read(in, file.toString(), options));
    }

    /** Gives a file's bytes to a reader, and turns a failure to open it into a {@link TraceException}. */
    public static <T> T open(Path file, Function<InputStream, T> reader) {
        if (Files.isDirectory(file)) {
            throw new TraceException(file + ": it is a directory");
        }
        // Unlike Files.newInputStream, this can read a pipe.
        try (InputStream in = new FileInputStream(file.toFile())) {
            return reader.apply(in);
        } catch (IOException e) {
            throw new TraceException(
                    Files.exists(file) ? String.valueOf(e.getMessage()) : file + ": there is no such file");
        }
    }

    /** Reads a stream, which messages call by this name. */
    public static Trace read(InputStream in, String name, TraceOptions options) {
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
