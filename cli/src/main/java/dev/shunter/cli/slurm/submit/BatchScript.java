package dev.shunter.cli.slurm.submit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Launch;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import dev.shunter.schemas.Text;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A script that sbatch is given.
 *
 * @param name for messages
 */
record BatchScript(String name, String text) {
    private static final String DIRECTIVE = "#SBATCH";

    /** Throws {@link SlurmError}. */
    BatchScript {
        if (text.isBlank()) {
            throw new SlurmError("Batch script is empty!");
        } else if (!text.startsWith("#!")) {
            throw new SlurmError(
                    name + " is not a batch script: its first line must be #! and an interpreter, as in #!/bin/sh");
        } else if (text.contains("\r\n") || text.split("\n", 2)[0].contains("\r")) {
            throw new SlurmError(name + " has DOS line breaks or bare carriage returns, which a shell cannot run");
        }
    }

    /** From standard input if the path is null. */
    static BatchScript read(@Nullable String path) {
        String name = requireNonNullElse(path, "standard input");
        // To open that afresh is refused where another account has made the pipe.
        try (InputStream in = path == null || path.equals("/dev/stdin") ? System.in : new FileInputStream(path)) {
            return new BatchScript(name, textOf(in, name));
        } catch (IOException e) {
            throw new SlurmError("Unable to open file " + name);
        }
    }

    private static String textOf(InputStream in, String name) throws IOException {
        byte[] bytes = in.readNBytes(Launch.SCRIPT_BYTES + 1);
        String text = new String(bytes, UTF_8);
        if (bytes.length > Launch.SCRIPT_BYTES) {
            throw new SlurmError(name + " is larger than the limit of " + Launch.SCRIPT_BYTES + " bytes");
        } else if (text.indexOf('\0') >= 0 || !Arrays.equals(text.getBytes(UTF_8), bytes)) {
            throw new SlurmError(name + " is not UTF-8 text");
        }
        return text;
    }

    /** Those of the lines before its first command. Throws {@link SlurmError}, which names the line. */
    Options directives(Syntax syntax) {
        Options all = new Options();
        String[] lines = text.split("\n", -1);
        for (int i = 0;
                i < lines.length
                        && (lines[i].isBlank() || lines[i].stripLeading().startsWith("#"));
                i++) {
            if (lines[i].startsWith(DIRECTIVE)) {
                try {
                    Options line = syntax.read(words(lines[i].substring(DIRECTIVE.length())));
                    if (line.operands().contains("hetjob")) {
                        throw new SlurmError("a job runs on one computer, so it cannot be heterogeneous");
                    } else if (!line.operands().isEmpty()) {
                        throw SlurmError.badOption("Invalid directive found in batch script: "
                                + Text.excerpt(line.operands().get(0)));
                    }
                    all.addAll(line);
                } catch (SlurmError e) {
                    throw e.at(name + ", line " + (i + 1));
                }
            }
        }
        return all;
    }

    /** Quotes and backslashes keep blanks in a word, and a # outside them begins a comment. Nothing is expanded. */
    private static List<String> words(String line) {
        List<String> words = new ArrayList<>();
        StringBuilder word = null;
        char quote = 0;
        for (int i = 0; i < line.length() && (quote != 0 || line.charAt(i) != '#'); i++) {
            char c = line.charAt(i);
            if (quote == 0 && Character.isWhitespace(c)) {
                Stream.ofNullable(word).map(String::valueOf).forEach(words::add);
                word = null;
                continue;
            }
            word = word != null ? word : new StringBuilder();
            if (c == '\\' && i + 1 < line.length()) {
                word.append(line.charAt(++i));
            } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
                quote = quote == 0 ? c : 0;
            } else {
                word.append(c);
            }
        }
        if (quote != 0) {
            throw new SlurmError("a " + quote + " is not closed");
        }
        Stream.ofNullable(word).map(String::valueOf).forEach(words::add);
        return words;
    }
}
