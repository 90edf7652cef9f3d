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
import dev.shunter.trace.formats.lsf.LsfTrace;
import dev.shunter.trace.formats.pbs.PbsTrace;
import dev.shunter.trace.formats.sge.SgeTrace;
import dev.shunter.trace.formats.slurm.SacctJson;
import dev.shunter.trace.formats.slurm.SacctTrace;
import dev.shunter.trace.formats.swf.SwfTrace;
import dev.shunter.trace.text.Blanks;
import dev.shunter.trace.text.TraceText;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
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
        boolean json = text.jsonLine() > 0;
        if (json
                && text.head().subList(0, text.jsonLine() - 1).stream()
                        .allMatch(line -> Blanks.trim(line).isEmpty())) {
            return ofJson(text);
        } else if (SwfTrace.recognises(text.head())) {
            return Format.SWF;
        } else if (SacctTrace.headerLine(text.head()) > 0) {
            return Format.SACCT;
        } else if (text.find(PbsTrace::isRecord) > 0) {
            return Format.PBS;
        } else if (CsvTrace.recognises(text.head())) {
            return Format.CSV;
        }
        // What is left has a banner, or is in no format.
        if (text.find(LsfTrace::isRecord) > 0) {
            return Format.LSF;
        } else if (text.find(SgeTrace::isRecord) > 0) {
            return Format.SGE;
        } else if (text.find(SwfTrace::isWholeRow) > 0) {
            return Format.SWF;
        }
        return json && text.head().get(text.jsonLine() - 1).matches("\\s*\\{\\s*(\".*)?") ? ofJson(text) : Format.CSV;
    }

    private static Format ofJson(TraceText text) {
        if (BatsimTrace.recognises(text.head())) {
            return Format.BATSIM;
        }
        if (SacctJson.recognises(text.head())) {
            return Format.SACCT;
        }
        return text.find(SgeTrace::isRecord) > 0 ? Format.SGE : Format.JSONL;
    }

    private static void read(Format format, TraceText text, TraceBuilder trace) throws IOException {
        if (format != Format.CSV && !trace.options().columns().isEmpty()) {
            throw trace.fault("--column is only for CSV");
        }
        if (!Set.of(Format.SACCT, Format.PBS, Format.LSF, Format.SGE).contains(format)
                && trace.options().width() != TraceOptions.Width.CPUS) {
            throw trace.fault("--width is only for the logs of Slurm, PBS, LSF and Grid Engine");
        }
        if (format == Format.JSONL && !text.firstLine().contains("\"release\"")) {
            ForeignFormats.refuse(text, trace);
        }
        switch (format) {
            case CSV -> CsvTrace.read(text, trace);
            case JSONL -> JsonLinesTrace.read(text, trace);
            case SWF -> SwfTrace.read(text, trace);
            case SACCT -> {
                int header = SacctTrace.headerLine(text.head());
                if (text.jsonLine() > 0 && (header == 0 || header >= text.jsonLine())) {
                    SacctJson.read(text, trace);
                } else {
                    SacctTrace.read(text, trace);
                }
            }
            case PBS -> PbsTrace.read(text, trace);
            case LSF -> LsfTrace.read(text, trace);
            case SGE -> SgeTrace.read(text, trace);
            case BATSIM -> BatsimTrace.read(text, trace);
        }
    }
}
