package dev.shunter.worker;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A living process, as Linux's /proc shows it. Elsewhere there are none.
 *
 * @param startedAt in ticks since the boot. With the id, it names one process for good
 */
record ProcessEntry(long pid, String name, long parent, long session, long startedAt) {
    private static final Path PROC = Path.of("/proc");

    /** Null if it has ended. */
    static @Nullable ProcessEntry of(long pid) {
        String stat = read(PROC.resolve(pid + "/stat"));
        int end = stat.lastIndexOf(')');
        String[] fields = stat.substring(end + 1).strip().split(" ", 21);
        // A process whose main thread has exited looks like a zombie, while its other threads run on.
        if (fields.length < 21 || ("ZX".contains(fields[0]) && Long.parseLong(fields[17]) <= 1)) {
            return null;
        }
        return new ProcessEntry(
                pid,
                stat.substring(stat.indexOf('(') + 1, end),
                Long.parseLong(fields[1]),
                Long.parseLong(fields[3]),
                Long.parseLong(fields[19]));
    }

    static List<ProcessEntry> all(LongPredicate ids) {
        return children(PROC)
                .filter(name -> Character.isDigit(name.charAt(0)))
                .map(Long::parseLong)
                .filter(ids::test)
                .flatMap(pid -> Stream.ofNullable(of(pid)))
                .toList();
    }

    /** The id that was given out last, or 0. */
    static long lastId() {
        String load = read(PROC.resolve("loadavg")).strip();
        String last = load.substring(load.lastIndexOf(' ') + 1);
        return last.matches("\\d+") ? Long.parseLong(last) : 0;
    }

    /** Process ids mean something only within this: one boot of one host, and one container. Empty if it is not known. */
    static String realm() {
        try {
            return read(PROC.resolve("sys/kernel/random/boot_id")).strip() + "."
                    + Files.readSymbolicLink(PROC.resolve("self/ns/pid"))
                            .toString()
                            .replaceAll("\\D", "");
        } catch (IOException e) {
            return "";
        }
    }

    /** Whether it was started with this NAME=VALUE. */
    boolean hasVariable(String variable) {
        Path home = PROC.resolve(Long.toString(pid));
        String environment = read(home.resolve("environ"));
        if (environment.isEmpty()) {
            environment = children(home.resolve("task"))
                    .map(thread -> read(home.resolve("task/" + thread + "/environ")))
                    .filter(text -> !text.isEmpty())
                    .findFirst()
                    .orElse("");
        }
        return ('\0' + environment).contains('\0' + variable + '\0');
    }

    /** Does nothing if its id has passed to another process. */
    void signal(boolean kill) {
        ProcessHandle.of(pid)
                .filter(unused -> isAlive(pid, startedAt))
                .ifPresent(kill ? ProcessHandle::destroyForcibly : ProcessHandle::destroy);
    }

    static boolean isAlive(long pid, long startedAt) {
        ProcessEntry now = of(pid);
        return now != null && now.startedAt == startedAt;
    }

    private static Stream<String> children(Path directory) {
        return Stream.ofNullable(directory.toFile().list()).flatMap(Stream::of);
    }

    /** Empty if the process has gone, or is another user's. */
    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            return "";
        }
    }
}
