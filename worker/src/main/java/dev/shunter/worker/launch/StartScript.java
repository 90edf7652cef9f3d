package dev.shunter.worker.launch;

import static dev.shunter.text.ShellWords.quoted;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.jobs.Origin;
import dev.shunter.schemas.Text;
import dev.shunter.text.ShellWords;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a shell is told, on its standard input, in order to become a job. Java cannot set a child's umask, nor open a file as another
 * user. And this way nothing of the job's is on a command line, where all could see it, or in a process that is still root. All
 * of the job's text is in single quotes.
 */
final class StartScript {
    static final String USUAL_TMPDIR = "/tmp";

    private static final int NOT_FOUND = 127;

    private static final String DEFINE = """
        for shunter_name in "${!SHUNTER_DEFINE_@}"; do builtin eval "${!shunter_name}"; builtin unset "$shunter_name"; done
        builtin export -n SHELLOPTS BASHOPTS; builtin exec "$@\"""";

    @SuppressWarnings("OrphanedFormatString") // It is the shell's.
    private final StringBuilder text = new StringBuilder("""
            {
            shunter_file=/dev/null
            shunter_fail() { printf 'shunter: %s\\n' "$2" >&2; printf 'shunter: %s\\n' "$2" >>"$shunter_file"; exit "$1"; }
            """);

    private final String host;

    /** Lines that make bash define and export each function. This shell may be one that cannot hold them. */
    private final List<String> functions = new ArrayList<>();

    /** The job's own values of the variables in which bash lists its options, as NAME=VALUE. */
    private final List<String> shellOptions = new ArrayList<>();

    StartScript(String host) {
        this.host = host;
    }

    void umask(String octal) {
        line("umask " + quoted(octal));
    }

    void enter(String directory) {
        line("cd -- " + quoted(directory) + " 2>/dev/null || { [ -e " + quoted(directory) + " ] && "
                + fail(CannotStart.STATUS, "cannot enter the directory " + directory + " on " + host) + "; "
                + fail(NOT_FOUND, "there is no directory " + directory + " on " + host + ", or it is closed to the job")
                + "; }");
        line("unset OLDPWD");
    }

    /** For a job that names no directory. */
    void enterIfPossible(String directory) {
        line("cd -- " + quoted(directory) + " 2>/dev/null; unset OLDPWD");
    }

    /** A shell keeps a few names to itself, and those are passed over. */
    void export(Map<String, String> variables) {
        variables.forEach((name, value) -> {
            if (name.equals("SHELLOPTS") || name.equals("BASHOPTS")) {
                shellOptions.add(name + "=" + value);
            }
            if (Origin.isName(name) && !name.equals("PWD")) {
                line("command export " + name + "=" + quoted(value) + " 2>/dev/null");
            } else if (Origin.isFunction(name)) {
                String function = name.substring("BASH_FUNC_".length(), name.length() - "%%".length());
                functions.add(
                        "builtin eval " + quoted(function + " " + value) + " && builtin export -f " + quoted(function));
            }
        });
    }

    /** Scripts clean up with lines like {@code rm -rf $TMPDIR/*}, so the variable must name a directory. Slurm does the same. */
    void requireTemporaryDirectory() {
        line("[ -d \"$TMPDIR\" ] || command -p mkdir -p -m 700 -- \"$TMPDIR\" 2>/dev/null");
        line("[ -w \"$TMPDIR/.\" ] || TMPDIR=" + USUAL_TMPDIR);
        line("[ -w \"$TMPDIR/.\" ] || "
                + fail(
                        CannotStart.STATUS,
                        "the job can write neither in its TMPDIR nor in " + USUAL_TMPDIR + " on " + host));
    }

    /** The place is the directory, in words. */
    void requireCommand(String name, String place) {
        if (name.contains("/")) {
            line("[ -e " + quoted(name) + " ] || "
                    + fail(
                            NOT_FOUND,
                            "there is no file " + name + (name.startsWith("/") ? "" : " in " + place) + " on " + host));
            line("[ -f " + quoted(name) + " ] && [ -x " + quoted(name) + " ] || "
                    + fail(CannotStart.STATUS, name + " on " + host + " is not an executable file"));
        } else {
            line("command -v -- " + quoted(name) + " >/dev/null || "
                    + fail(
                            NOT_FOUND,
                            "there is no command '" + name + "' on " + host
                                    + (name.matches("(?s).*[ =].*") ? "; for a line of shell, give -c" : "")));
        }
    }

    /** Makes its directory if need be. A failure from here on is told in it too. */
    void prepareFile(String file, boolean empty) {
        String parent = quoted(file.substring(0, file.lastIndexOf('/') + 1) + ".");
        line("{ { [ -d " + parent + " ] || command -p mkdir -p -- " + parent + "; } && true " + (empty ? ">" : ">>")
                + quoted(file) + "; } 2>/dev/null || "
                + fail(CannotStart.STATUS, "cannot write the file " + file + " on " + host));
        line("shunter_file=" + quoted(file));
    }

    /** Both streams go to the output's file, unless there is one for errors. */
    void redirect(@Nullable String output, @Nullable String error) {
        if (output != null) {
            line("printf 'shunter: %s\\n' " + quoted("the output goes to " + output + " on " + host) + " >&2");
            line("exec >>" + quoted(output) + " 2>&1");
        }
        if (error != null) {
            line("exec 2>>" + quoted(error));
        }
    }

    /** The shell reads up to the closing brace before it does anything. Its trap runs only if the command cannot take its place. */
    byte[] execute(List<String> words, @Nullable Path bash, JobInput input) {
        line(
                "shunter_file=/dev/null shunter_cause="
                        + quoted(
                                "cannot start " + words.get(0) + " on " + host
                                        + "; a script needs a sound first line and Unix line ends, and a shell's own command needs -c"));
        line("trap 'shunter_fail $? \"$shunter_cause\"' EXIT");
        Stream<String> env = functions.isEmpty() || bash == null ? Stream.empty() : defineFunctions(bash, words.get(0));
        line("exec "
                + Stream.concat(env, words.stream()).map(ShellWords::quoted).collect(Collectors.joining(" "))
                + " " + input.redirection());
        return text.append("}\n").toString().getBytes(UTF_8);
    }

    /** Returns the words to go before the command. The functions go in variables, since every account can read a command line. */
    private Stream<String> defineFunctions(Path bash, String command) {
        for (int i = 0; i < functions.size(); i++) {
            line("export SHUNTER_DEFINE_" + i + "=" + quoted(functions.get(i)));
        }
        // With -p, bash reads no BASH_ENV, and takes no options from its variables.
        Stream<String> definer = Stream.of(bash.toString(), "--norc", "-p", "-O", "extglob", "-c", DEFINE, "bash");
        // It would pass on its own options in place of the job's. To env, a command with an equals sign would be one
        // more variable.
        return shellOptions.isEmpty() || command.contains("=")
                ? definer
                : Stream.of(definer, Stream.of("/usr/bin/env"), shellOptions.stream())
                        .flatMap(words -> words);
    }

    void line(String line) {
        text.append(line).append('\n');
    }

    private static String fail(int status, String message) {
        return "shunter_fail " + status + " " + quoted(Text.printable(message));
    }
}
