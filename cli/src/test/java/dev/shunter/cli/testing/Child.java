package dev.shunter.cli.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A real {@code shunter} process, started through its launcher, with its output in files. */
public final class Child implements AutoCloseable {
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    public static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Process process;
    private final Path out;
    private final Path err;

    private Child(Process process, Path out, Path err) {
        this.process = process;
        this.out = out;
        this.err = err;
    }

    static Child start(Build build, Path directory, Map<String, String> environment, List<String> arguments) {
        List<String> command = new ArrayList<>(build.wrapper());
        command.add(build.launcher().toString());
        command.addAll(arguments);
        try {
            Path out = Files.createTempFile(directory, arguments.get(0) + "-", ".out");
            Path err = Files.createTempFile(directory, arguments.get(0) + "-", ".err");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(directory.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.environment().put("SHUNTER_JAR", build.jar().toString());
            builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
            builder.environment()
                    .put(
                            "SHUNTER_JAVA_OPTS",
                            "-Xmx512m -XX:TieredStopAtLevel=1 -Djava.io.tmpdir="
                                    + Files.createDirectories(directory.resolve("tmp")));
            builder.environment().remove("SHUNTER_POOL");
            builder.environment().remove("SHUNTER_SOCKET");
            builder.environment()
                    .put("XDG_STATE_HOME", directory.resolve("state-home").toString());
            builder.environment().put("XDG_DATA_HOME", directory.resolve("data").toString());
            builder.environment().putAll(environment);
            Process process = builder.start();
            process.getOutputStream().close();
            return new Child(process, out, err);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Splits a command line at blanks, and appends arguments that may hold some. */
    public static List<String> words(String line, String... more) {
        return Stream.concat(Stream.of(line.strip().split(" +")), Stream.of(more))
                .toList();
    }

    /** Waits for the exit, which must have this status and no stack trace. */
    public Child exits(int status) {
        await().pollInterval(Duration.ofMillis(20))
                .atMost(PATIENCE)
                .untilAsserted(() -> assertThat(process.isAlive()).as(this::err).isFalse());
        assertThat(process.exitValue()).as(this::err).isEqualTo(status);
        // Kafka's log, where someone has turned it on to look into a failure, has stack traces of its own.
        assertThat(System.getenv("SHUNTER_LOG") == null ? err() : "").doesNotContain("\tat ");
        return this;
    }

    /** Waits until it has printed this, on either stream. */
    public Child says(String text) {
        await().pollInterval(Duration.ofMillis(20))
                .atMost(PATIENCE)
                .until(() -> !process.isAlive() || (out() + err()).contains(text));
        assertThat(out() + err()).contains(text);
        return this;
    }

    public Child signal(String name) {
        try {
            assertThat(new ProcessBuilder("sh", "-c", "kill -s " + name + " " + process.pid())
                            .start()
                            .waitFor())
                    .isZero();
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
        return this;
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public int status() {
        return process.exitValue();
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    public byte[] bytes() {
        try {
            return Files.readAllBytes(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public List<JsonNode> jsonLines() {
        return out().lines().map(Child::parse).toList();
    }

    public JsonNode json() {
        return parse(out());
    }

    private static JsonNode parse(String text) {
        try {
            return new ObjectMapper().readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String read(Path file) {
        try {
            return Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Kills it, and whatever it started. */
    @Override
    public void close() {
        List<ProcessHandle> descendants = process.descendants().toList();
        process.destroyForcibly().onExit().join();
        descendants.forEach(ProcessHandle::destroyForcibly);
    }
}
