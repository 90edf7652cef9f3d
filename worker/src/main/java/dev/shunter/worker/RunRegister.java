package dev.shunter.worker;

import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file for each run that is under way, so that if its worker is killed, another with the same log directory can end what
 * it left running. The file's name is the run's mark, and says which worker it is of.
 */
final class RunRegister {
    private static final Logger LOG = LoggerFactory.getLogger(RunRegister.class);
    private static final Pattern MARK = Pattern.compile("(.*)_(\\d{1,18})_(\\d{1,18})_\\d+");
    private static final Pattern ROOT = Pattern.compile("(?m)^(\\d{1,18}) (\\d{1,18})$");

    private final Path directory;
    private final String realm = ProcessEntry.realm();
    private final String worker;
    private final AtomicBoolean warned = new AtomicBoolean();
    private final AtomicLong runs = new AtomicLong();
    private final Set<String> open = ConcurrentHashMap.newKeySet();

    RunRegister(Path logDirectory) {
        this.directory = logDirectory.resolve(".running");
        long pid = ProcessHandle.current().pid();
        ProcessEntry self = ProcessEntry.of(pid);
        this.worker = realm + "_" + pid + "_" + (self == null ? 0 : self.startedAt()) + "_";
    }

    /** Before the process starts, so that there is no moment when it runs unrecorded. Returns its mark. */
    String open(Path log) {
        String mark = worker + runs.incrementAndGet();
        open.add(mark);
        append(mark, log.getFileName() + "\n");
        return mark;
    }

    void started(String mark, ProcessFamily family) {
        append(mark, family.rootId() + " " + family.rootStartedAt() + "\n");
    }

    /** A job runs even if it cannot be recorded, as in a directory that is another user's. */
    private void append(String mark, String line) {
        try {
            Files.writeString(
                    Files.createDirectories(directory).resolve(mark),
                    line,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            if (!warned.getAndSet(true)) {
                LOG.warn(
                        "Cannot write in {}, so if this worker is killed, nothing will end its jobs",
                        Text.printable(directory.toString()));
            }
        }
    }

    void close(String mark) {
        open.remove(mark);
        if (!directory.resolve(mark).toFile().delete()) {
            LOG.debug("Cannot delete the record {}", mark);
        }
    }

    /** Whether this is the mark of a run that is under way, or of another worker that is alive. */
    boolean mayBeOpen(String mark) {
        Matcher owner = MARK.matcher(mark);
        return mark.startsWith(worker)
                ? open.contains(mark)
                : owner.matches()
                        && ProcessEntry.isAlive(Long.parseLong(owner.group(2)), Long.parseLong(owner.group(3)));
    }

    /** The file names of the logs that any worker is writing. */
    Set<String> openLogs() {
        return marks().flatMap(mark -> read(mark).lines().limit(1)).collect(Collectors.toSet());
    }

    /** Kills the jobs of this user's workers on this host that have died. */
    void clearUp() throws InterruptedException {
        for (String mark : marks().toList()) {
            Matcher owner = MARK.matcher(mark);
            if (owner.matches()
                    && !realm.isEmpty()
                    && owner.group(1).equals(realm)
                    && !ProcessEntry.isAlive(Long.parseLong(owner.group(2)), Long.parseLong(owner.group(3)))
                    && isOurs(mark)) {
                String record = read(mark);
                Matcher root = ROOT.matcher(record);
                ProcessFamily family = root.find()
                        ? new ProcessFamily(mark, Long.parseLong(root.group(1)), Long.parseLong(root.group(2)))
                        : new ProcessFamily(mark, 0, 0);
                List<ProcessEntry> left = family.living();
                if (!left.isEmpty()) {
                    LOG.warn(
                            "Ending the run {}, whose worker has died: {}",
                            Text.printable(record.lines().findFirst().orElse("")),
                            ProcessFamily.describe(left));
                    family.end(Duration.ZERO);
                }
                close(mark);
            }
        }
    }

    /** Another user's file could name any process. */
    private boolean isOurs(String mark) {
        try {
            return Files.getOwner(directory.resolve(mark), LinkOption.NOFOLLOW_LINKS)
                    .equals(Files.getOwner(Path.of("/proc/self")));
        } catch (IOException e) {
            return false;
        }
    }

    private Stream<String> marks() {
        return Stream.ofNullable(directory.toFile().list()).flatMap(Stream::of);
    }

    private String read(String mark) {
        try {
            return Files.readString(directory.resolve(mark));
        } catch (IOException e) {
            return "";
        }
    }
}
