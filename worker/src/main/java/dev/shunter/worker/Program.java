package dev.shunter.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Launch;
import dev.shunter.client.text.NativeText;
import dev.shunter.schemas.Start;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The program that the worker's owner named. A job only ever adds arguments to it, and no shell reads them. */
final class Program {
    /** Where the launcher keeps the user's LC_ALL, if it had to set another for Java. */
    private static final String USERS_LOCALE = "SHUNTER_USERS_LC_ALL";

    private final String name;
    private final Path path;
    private final List<String> command = new ArrayList<>();
    private final @Nullable SlotVariable slotVariable;

    /** Throws {@link IllegalArgumentException} if it cannot be run, so that no job has to find that out. */
    Program(List<String> words, @Nullable SlotVariable slotVariable) {
        this.slotVariable = slotVariable;
        this.name = words.get(0);
        Path found = name.contains(File.separator) ? Path.of(name).toAbsolutePath() : onPath(name);
        if (found == null) {
            throw new IllegalArgumentException(cannotStart("it is not on the PATH"));
        }
        this.path = found;
        String fault = fault();
        if (fault != null) {
            throw new IllegalArgumentException(fault);
        }
        // In a session of its own, a job does not get the Ctrl-C meant for its worker, and its orphans can be found.
        Path setsid = onPath("setsid");
        if (setsid != null) {
            command.add(setsid.toString());
        }
        command.add(path.toString());
        command.addAll(words.subList(1, words.size()));
    }

    /** Why it cannot be run now, or null. */
    @Nullable
    String fault() {
        String cause = Files.isRegularFile(path) && Files.isExecutable(path)
                ? interpreterFault()
                : Files.exists(path) ? "it is not an executable file" : "there is no such file";
        return cause == null ? null : cannotStart(cause);
    }

    private String cannotStart(String cause) {
        return "cannot start the program '" + name + "': " + cause;
    }

    /** Throws {@link IllegalArgumentException} if the job's text would not reach it unchanged. */
    Process start(Order job, String mark, ProcessBuilder.Redirect output) throws IOException {
        Start order = job.start();
        Launch launch = job.launch();
        List<String> words = new ArrayList<>(command);
        words.addAll(launch.arguments());
        Stream.concat(
                        words.stream(),
                        Stream.of(order.getPool(), order.getJob(), order.getMachine(), order.getMachineClass()))
                .forEach(NativeText::checkPassable);
        ProcessBuilder builder =
                new ProcessBuilder(words).redirectErrorStream(true).redirectOutput(output);
        Map<String, String> environment = builder.environment();
        // These may hold the worker's Kafka credentials, and a job's output is published.
        environment
                .keySet()
                .removeIf(key -> key.startsWith("SHUNTER_KAFKA_")
                        || key.equals("SHUNTER_CONFIG")
                        || key.equals("SHUNTER_HTTP_TOKEN"));
        String locale = environment.remove(USERS_LOCALE);
        if (locale != null) {
            environment.compute("LC_ALL", (unused, ours) -> locale.isEmpty() ? null : locale);
        }
        environment.put(ProcessFamily.MARK, mark);
        environment.put("SHUNTER_POOL", order.getPool());
        environment.put("SHUNTER_JOB", order.getJob().replace("\0", "\\u0000"));
        environment.put("SHUNTER_ATTEMPT", Integer.toString(order.getAttempt()));
        String array = job.array();
        environment.compute(
                "SHUNTER_TASK",
                (unused, inherited) -> array == null ? null : order.getJob().substring(array.length() + 1));
        environment.put("SHUNTER_MACHINE", order.getMachine());
        environment.put("SHUNTER_CLASS", order.getMachineClass());
        String slots = job.slots().stream().map(String::valueOf).collect(Collectors.joining(","));
        environment.put("SHUNTER_SLOTS", slots);
        if (slotVariable != null) {
            environment.put(slotVariable.name(), slotVariable.valueFor(job.slots()));
        }
        Process process = builder.start();
        process.getOutputStream().close();
        return process;
    }

    /** The system would say only that there is no such file, for each job, of a file that is plainly there. */
    private @Nullable String interpreterFault() {
        String start;
        try (InputStream in = Files.newInputStream(path)) {
            start = new String(in.readNBytes(256), UTF_8);
        } catch (IOException e) {
            // A program may be executable and not readable.
            return null;
        }
        Matcher line = Pattern.compile("#![ \t]*([^ \t\n]+)([^\n]*)").matcher(start);
        if (line.lookingAt() && (line.group().endsWith("\r") || !new File(line.group(1)).canExecute())) {
            return line.group().endsWith("\r")
                    ? "it has Windows line ends"
                    : "its interpreter " + line.group(1) + " is missing";
        }
        String named = line.lookingAt() && line.group(1).endsWith("/env")
                ? line.group(2).strip()
                : "";
        return named.matches("\\w[\\w.+-]*") && onPath(named) == null
                ? "its interpreter " + named + " is not on the PATH"
                : null;
    }

    private static @Nullable Path onPath(String name) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(requireNonNullElse(System.getenv("PATH"), ""))
                .map(directory -> Path.of(directory, name).toAbsolutePath())
                .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path))
                .findFirst()
                .orElse(null);
    }
}
