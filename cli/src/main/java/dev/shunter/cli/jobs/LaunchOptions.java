package dev.shunter.cli.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Origin;
import dev.shunter.cli.BadUsage;
import dev.shunter.cli.TypedHere;
import dev.shunter.cli.output.Terminal;
import dev.shunter.launch.ProcessLimit;
import dev.shunter.launch.VariableNames;
import dev.shunter.schemas.Text;
import dev.shunter.text.FileFaults;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code submit} and {@code run} are told of how a job starts. */
final class LaunchOptions {

    @Option(
            names = "-c",
            paramLabel = "LINE",
            order = -1,
            description = "Run this line in a shell: bash, or else sh. Further words are $1 and so on.")
    @Nullable
    String line;

    @Option(
            names = "--script",
            paramLabel = "FILE",
            order = -1,
            description =
                    "Run a copy of this script, as it is now. Further words are its arguments. Give - for standard input.")
    @Nullable
    Path script;

    @Option(names = "--chdir", paramLabel = "DIR", description = "The directory to run in. Default: the current one.")
    @Nullable
    String directory;

    @Option(
            names = "--env",
            paramLabel = "NAME[=VALUE]",
            description = "Set a variable for the job. With no value, pass on yours.")
    List<String> variables = new ArrayList<>();

    @Option(
            names = "--no-env",
            description =
                    "Do not pass on your variables. The job gets only those of a login, such as HOME and a plain PATH.")
    boolean noVariables;

    @Option(
            names = "--output",
            paramLabel = "FILE",
            description =
                    "Write the output to this file. In its name, %%j is the job's id, %%A the array's id, and %%a the task's number.")
    @Nullable
    String output;

    @Option(
            names = "--error",
            paramLabel = "FILE",
            description = "Write standard error to this file. Default: with the output.")
    @Nullable
    String error;

    /** Whether the job needs no further words. */
    boolean hasCommand() {
        return line != null || script != null;
    }

    Origin origin(boolean separateStreams) {
        Map<String, String> inherited =
                noVariables ? new HashMap<>(Map.of(VariableNames.LOGIN, "")) : TypedHere.variables(Terminal::note);
        inherited.put(ProcessLimit.VARIABLE, TypedHere.limits(EnumSet.allOf(ProcessLimit.class)));
        return new Origin(TypedHere.directory(), inherited, TypedHere.umask(), separateStreams);
    }

    /** Throws {@link IllegalArgumentException}. */
    Launch launch(List<String> words) {
        if (line != null && script != null) {
            throw new BadUsage("give only one of -c and --script");
        } else if (line != null && line.isBlank()) {
            throw new BadUsage("the line for -c is empty");
        }
        String first;
        if (script == null) {
            first = line;
        } else if (script.toString().equals("-")) {
            first = "script";
        } else {
            first = script.toString();
        }
        return onto(Launch.builder()
                .arguments(
                        Stream.concat(Stream.ofNullable(first), words.stream()).toList())
                .shell(line != null)
                .script(script == null ? null : read(script))
                .build());
    }

    /** With the options that go with any command. */
    Launch onto(Launch launch) {
        Launch.Builder builder = launch.toBuilder().variables(variables());
        if (directory != null) {
            if (directory.isEmpty()) {
                throw new BadUsage("the directory for --chdir is empty");
            }
            builder.directory(Path.of(TypedHere.directory()).resolve(directory).toString());
        }
        return builder.output(output != null ? output : launch.output())
                .error(error != null ? error : launch.error())
                .build();
    }

    private Map<String, String> variables() {
        Map<String, String> all = new HashMap<>();
        for (String given : variables) {
            int equals = given.indexOf('=');
            String value = equals < 0 ? System.getenv(given) : given.substring(equals + 1);
            if (value == null) {
                throw new IllegalArgumentException(
                        "--env: " + Text.excerpt(given) + " is not set here; give NAME=VALUE");
            }
            all.put(equals < 0 ? given : given.substring(0, equals), value);
        }
        return all;
    }

    private static String read(Path file) {
        String name = file.toString().equals("-") ? "standard input" : file.toString();
        byte[] bytes;
        try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
            bytes = in.readNBytes(Launch.SCRIPT_BYTES + 1);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot read the script " + name + ": " + FileFaults.inWords(e), e);
        }
        String text = new String(bytes, UTF_8).replaceFirst("^\uFEFF", "");
        String fault = faultOf(bytes, text);
        if (fault != null) {
            throw new IllegalArgumentException("the script " + name + " " + fault);
        }
        return text;
    }

    private static @Nullable String faultOf(byte[] bytes, String text) {
        if (bytes.length > Launch.SCRIPT_BYTES) {
            return "is larger than the limit of " + Launch.SCRIPT_BYTES + " bytes";
        }
        if (text.indexOf('\0') >= 0 || !Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes)) {
            return "is not UTF-8 text";
        }
        if (text.isBlank()) {
            return "is empty";
        }
        return text.matches("(?s)[^\r\n]*\r.*") ? "has Windows or old Mac line ends, which a shell cannot run" : null;
    }
}
