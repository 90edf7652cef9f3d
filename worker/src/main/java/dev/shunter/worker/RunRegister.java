package dev.shunter.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.host.PrivateFiles;
import dev.shunter.schemas.Text;
import dev.shunter.worker.hardware.KernelFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file for each run that is under way, so that if its worker is killed, another with the same log directory can end what
 * it left running. The file's name says which worker it is of. To make and delete one for each run would take longer than a short job, so the next run writes over it.
 */
final class RunRegister {
    private static final Logger LOG = LoggerFactory.getLogger(RunRegister.class);
    private static final Pattern MARK = Pattern.compile("(.*)_(\\d{1,18})_(\\d{1,18})_\\d+");
    private static final Pattern ROOT = Pattern.compile("(?m)^(\\d{1,18}) (\\d{1,18})$");

    /** Release 2 wrote no such line, and named the file after the run. */
    private static final Pattern RUN = Pattern.compile("(?m)^run (\\S+)$");

    private static final int RECORD_BYTES = 512;

    private record Entry(Path file, RandomAccessFile handle) {}

    private record Open(String record, @Nullable Entry entry) {}

    private final Path directory;
    private final String realm = ProcessEntry.realm();
    private final String worker;
    private final AtomicBoolean warned = new AtomicBoolean();
    private final AtomicLong runs = new AtomicLong();
    private final Map<String, Open> open = new ConcurrentHashMap<>();
    private final Queue<Entry> idle = new ConcurrentLinkedQueue<>();

    RunRegister(Path logDirectory) {
        this.directory = logDirectory.resolve(".running");
        long pid = ProcessHandle.current().pid();
        ProcessEntry self = ProcessEntry.of(pid);
        this.worker = realm + "_" + pid + "_" + (self == null ? 0 : self.startedAt()) + "_";
    }

    /** Before the process starts, so that there is no moment when it runs unrecorded. Returns its mark. */
    String open(Path log) {
        String mark = worker + runs.incrementAndGet();
        Open run = new Open(log.getFileName() + "\nrun " + mark + "\n", take());
        open.put(mark, run);
        write(run.entry, run.record);
        return mark;
    }

    void started(String mark, ProcessFamily family) {
        Open run = requireNonNull(open.get(mark));
        write(run.entry, run.record + family.rootId() + " " + family.rootStartedAt() + "\n");
    }

    private @Nullable Entry take() {
        Entry entry = idle.poll();
        try {
            if (entry == null || !entry.file.toFile().exists()) {
                Stream.ofNullable(entry).forEach(RunRegister::discard);
                // No run has a number that begins with a zero.
                Path file = PrivateFiles.directory(directory).resolve(worker + "0" + runs.incrementAndGet());
                return new Entry(file, new RandomAccessFile(file.toFile(), "rw"));
            }
            return entry;
        } catch (IOException e) {
            warn();
            return null;
        }
    }

    private void write(@Nullable Entry entry, String record) {
        try {
            if (entry != null) {
                entry.handle.seek(0);
                entry.handle.write((record + "\n".repeat(Math.max(0, RECORD_BYTES - record.length()))).getBytes(UTF_8));
            }
        } catch (IOException e) {
            warn();
        }
    }

    /** A job runs even if it cannot be recorded, as in a directory that is another user's. */
    private void warn() {
        if (!warned.getAndSet(true)) {
            LOG.warn(
                    "Cannot write in {}, so if this worker is killed, nothing will end its jobs",
                    Text.printable(directory.toString()));
        }
    }

    void close(String mark) {
        Entry entry = requireNonNull(open.remove(mark)).entry;
        if (entry != null) {
            write(entry, "");
            idle.add(entry);
        }
    }

    /** Deletes the files that no run has. */
    void discardIdle() {
        for (Entry entry = idle.poll(); entry != null; entry = idle.poll()) {
            discard(entry);
        }
    }

    private static void discard(Entry entry) {
        try {
            entry.handle.close();
        } catch (IOException e) {
            LOG.debug("Cannot close {}", entry.file, e);
        }
        delete(entry.file);
    }

    private static void delete(Path file) {
        if (!file.toFile().delete()) {
            LOG.debug("Cannot delete the record {}", file);
        }
    }

    /** Whether this is the mark of a run that is under way, or of another worker that is alive. */
    boolean mayBeOpen(String mark) {
        Matcher owner = MARK.matcher(mark);
        return mark.startsWith(worker)
                ? open.containsKey(mark)
                : owner.matches()
                        && ProcessEntry.isAlive(Long.parseLong(owner.group(2)), Long.parseLong(owner.group(3)));
    }

    /** The file names of the logs that any worker is writing. */
    Set<String> openLogs() {
        return KernelFiles.names(directory)
                .flatMap(name -> read(name).lines().limit(1))
                .collect(Collectors.toSet());
    }

    /** Kills the jobs of this user's workers on this host that have died. */
    void clearUp() throws InterruptedException {
        for (String name : KernelFiles.names(directory).toList()) {
            Matcher owner = MARK.matcher(name);
            if (owner.matches()
                    && !realm.isEmpty()
                    && owner.group(1).equals(realm)
                    && !ProcessEntry.isAlive(Long.parseLong(owner.group(2)), Long.parseLong(owner.group(3)))
                    && isOurs(name)) {
                String record = read(name);
                Matcher root = ROOT.matcher(record);
                String run = RUN.matcher(record)
                        .results()
                        .map(line -> line.group(1))
                        .findFirst()
                        .orElse(name);
                ProcessFamily family = root.find()
                        ? new ProcessFamily(run, Long.parseLong(root.group(1)), Long.parseLong(root.group(2)))
                        : new ProcessFamily(run, 0, 0);
                List<ProcessEntry> left = family.living();
                if (!left.isEmpty()) {
                    LOG.warn(
                            "Ending the run {}, whose worker has died: {}",
                            Text.printable(record.lines().findFirst().orElse("")),
                            ProcessFamily.describe(left));
                    family.end(Duration.ZERO);
                }
                delete(directory.resolve(name));
            }
        }
    }

    /** Another user's file could name any process. */
    private boolean isOurs(String name) {
        try {
            return Files.getOwner(directory.resolve(name), LinkOption.NOFOLLOW_LINKS)
                    .equals(Files.getOwner(Path.of("/proc/self")));
        } catch (IOException e) {
            return false;
        }
    }

    private String read(String name) {
        try {
            return Files.readString(directory.resolve(name));
        } catch (IOException e) {
            return "";
        }
    }
}
