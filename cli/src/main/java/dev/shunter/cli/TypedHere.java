package dev.shunter.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.jobs.Origin;
import dev.shunter.host.UserDirectories;
import dev.shunter.launch.ProcessLimit;
import dev.shunter.launch.VariableNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The directory, the variables, the limits and the umask of the shell in which this command was typed. */
public final class TypedHere {
    /** The variable in which a script hands on bash's exported functions: NAME=VALUE and a NUL for each, in Base64. */
    public static final String FUNCTIONS = "SHUNTER_FUNCTIONS";

    /** Begins the name under which the launcher keeps a variable that it may change: as = and its value, or empty if it was not set. */
    private static final String SAVED = "SHUNTER_SAVED_";

    private TypedHere() {}

    /** By the name that the shell shows. A link is often all that is the same on other computers. */
    public static String directory() {
        Path real = Path.of("").toAbsolutePath();
        String shown = System.getenv("PWD");
        try {
            return shown != null && shown.startsWith("/") && Files.isSameFile(Path.of(shown), real)
                    ? shown
                    : real.toString();
        } catch (IOException | InvalidPathException e) {
            return real.toString();
        }
    }

    /** By the names of their variables. Those that are not valid text are left out. */
    public static Map<String, String> functions() {
        Map<String, String> functions = new TreeMap<>();
        for (String entry : new String(
                        Base64.getMimeDecoder().decode(System.getenv().getOrDefault(FUNCTIONS, "")), UTF_8)
                .split("\0", -1)) {
            String[] parts = entry.split("=", 2);
            if (parts.length == 2 && Origin.isFunction(parts[0]) && parts[1].indexOf('\uFFFD') < 0) {
                functions.put(parts[0], parts[1]);
            }
        }
        return functions;
    }

    /** It tells of each that it leaves out. */
    public static Map<String, String> variables(Consumer<String> notes) {
        Map<String, String> variables = new HashMap<>();
        Map<String, String> saved = new HashMap<>();
        for (Map.Entry<String, String> variable : System.getenv().entrySet()) {
            String name = variable.getKey();
            if (name.startsWith(SAVED)) {
                saved.put(name.substring(SAVED.length()), variable.getValue());
            } else if (isForJobs(name) && variable.getValue().indexOf('\uFFFD') >= 0) {
                notes.accept("the variable " + name + " is left out, since it is not valid text in this locale");
            } else if (isForJobs(name)) {
                variables.put(name, variable.getValue());
            }
        }
        for (Map.Entry<String, String> variable : saved.entrySet()) {
            variables.remove(variable.getKey());
            if (!variable.getValue().isEmpty()) {
                variables.put(variable.getKey(), variable.getValue().substring(1));
            }
        }
        // In a job, this default goes by that job's slots, which the new one does not have.
        variables.remove(VariableNames.OMP_THREADS, variables.remove(VariableNames.USUAL_THREADS));
        return variables;
    }

    /** These of the shell's limits, as the value of {@link ProcessLimit#VARIABLE}. */
    public static String limits(Set<ProcessLimit> wanted) {
        Map<ProcessLimit, Long> limits = new TreeMap<>(ProcessLimit.own(false));
        limits.keySet().retainAll(wanted);
        return ProcessLimit.write(limits);
    }

    private static boolean isForJobs(String name) {
        return Origin.isName(name)
                && !Origin.describesHost(name)
                && !Origin.isCredential(name)
                && !name.equals("SHUNTER_USERS_LC_ALL")
                && !name.startsWith(UserDirectories.INSTALLED)
                && !name.equals(FUNCTIONS);
    }

    /** The launcher says, since Java cannot ask. */
    public static @Nullable Integer umask() {
        String octal = System.getProperty("shunter.umask");
        return octal == null ? null : Integer.valueOf(octal, 8);
    }
}
