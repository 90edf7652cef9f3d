package dev.shunter.worker;

import static dev.shunter.worker.hardware.KernelFiles.read;

import dev.shunter.worker.hardware.KernelFiles;
import dev.shunter.worker.launch.RunTag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A living process, as Linux's /proc shows it. Elsewhere there are none.
 *
 * @param startedAt in ticks since the boot. With the id, it names one process for good
 * @param cpuTime in microseconds, with that of the children that it has waited for
 */
record ProcessEntry(long pid, String name, long parent, long session, long startedAt, long cpuTime) {
    private static final Path PROC = Path.of("/proc");

    /** Null if it has ended. */
    static @Nullable ProcessEntry of(long pid) {
        String stat = read(PROC.resolve(pid + "/stat"));
        int end = stat.lastIndexOf(')');
        String[] fields = fieldsOf(stat);
        // A process whose main thread has exited looks like a zombie, while its other threads run on.
        if (fields.length < 21 || ("ZX".contains(fields[0]) && Long.parseLong(fields[17]) <= 1)) {
            return null;
        }
        return new ProcessEntry(
                pid,
                stat.substring(stat.indexOf('(') + 1, end),
                Long.parseLong(fields[1]),
                Long.parseLong(fields[3]),
                Long.parseLong(fields[19]),
                micros(fields, 11) + micros(fields, 13));
    }

    /** Those after the name, which may hold anything. */
    private static String[] fieldsOf(String stat) {
        return stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", 21);
    }

    /** In user and in kernel mode. Linux gives them in hundredths of a second on every processor. */
    private static long micros(String[] fields, int first) {
        return (Long.parseLong(fields[first]) + Long.parseLong(fields[first + 1])) * 10_000;
    }

    /** The CPU time of all the children that this process has waited for, or -1 if there is no /proc. */
    static long cpuTimeOfChildren() {
        String[] fields = fieldsOf(read(PROC.resolve("self/stat")));
        return fields.length < 21 ? -1 : micros(fields, 13);
    }

    /** Whether its parent has yet to wait for it. */
    static boolean exists(long pid) {
        return Files.exists(PROC.resolve(Long.toString(pid)));
    }

    /** In bytes, with all of each page that it shares. Files that it has mapped do not count, since the kernel can drop their pages. */
    long memory() {
        String status = ofAnyThread("status", text -> text.contains("RssAnon:"));
        return kilobytes(status, "RssAnon:", "RssShmem:", "VmSwap:");
    }

    /** Its memory in bytes, with each shared page divided among its sharers. The kernel walks all its pages for that. */
    long proportionalMemory() {
        String sums = ofAnyThread("smaps_rollup", text -> !text.isEmpty());
        if (sums.contains("Pss_Anon:")) {
            return kilobytes(sums, "Pss_Anon:", "Pss_Shmem:", "SwapPss:");
        }
        return sums.isEmpty() ? memory() : Math.min(memory(), kilobytes(sums, "Pss:", "SwapPss:"));
    }

    private static long kilobytes(String text, String... keys) {
        return Stream.of(keys)
                .mapToLong(key -> Math.max(0, KernelFiles.field(text, key)) << 10)
                .sum();
    }

    /** Once its main thread has exited, only the others' files say anything. */
    private String ofAnyThread(String file, Predicate<String> useful) {
        Path home = PROC.resolve(Long.toString(pid));
        String own = read(home.resolve(file));
        return useful.test(own)
                ? own
                : KernelFiles.names(home.resolve("task"))
                        .map(thread -> read(home.resolve("task/" + thread + "/" + file)))
                        .filter(useful)
                        .findFirst()
                        .orElse("");
    }

    static List<ProcessEntry> all(LongPredicate ids) {
        return KernelFiles.names(PROC)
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
        return !last.isEmpty() && last.chars().allMatch(Character::isDigit) ? Long.parseLong(last) : 0;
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

    boolean has(RunTag tag) {
        return tag.isIn(read(PROC.resolve(pid + "/limits")));
    }

    /** The names of the files that it has open for writing. */
    Stream<Path> writtenFiles() {
        Path descriptors = PROC.resolve(pid + "/fd");
        return KernelFiles.names(descriptors).map(descriptors::resolve).flatMap(link -> {
            try {
                return Files.getPosixFilePermissions(link, LinkOption.NOFOLLOW_LINKS)
                                .contains(PosixFilePermission.OWNER_WRITE)
                        ? Stream.of(Files.readSymbolicLink(link))
                        : Stream.empty();
            } catch (IOException e) {
                return Stream.empty();
            }
        });
    }

    /** A line for each part of its memory, which ends in the name of any file that is mapped there. */
    String mappings() {
        return read(PROC.resolve(pid + "/maps")) + "\n";
    }

    /** Whether it was started with this NAME=VALUE. */
    boolean hasVariable(String variable) {
        return ('\0' + ofAnyThread("environ", text -> !text.isEmpty())).contains('\0' + variable + '\0');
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
}
