package dev.shunter.cli.live;

import dev.shunter.broker.Access;
import dev.shunter.broker.PrivateFiles;
import dev.shunter.cli.output.Terminal;
import dev.shunter.schemas.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** What {@code serve} keeps on disk. One process at a time may use it. */
final class DataDirectory implements AutoCloseable {
    static final Path USUAL = Path.of("shunter-data");

    private static final String FORMAT = "3";

    /** The versions differ only in what the stores may hold, so an older directory needs just its new number. */
    private static final List<String> READABLE = List.of("", "1", "2", FORMAT);

    private final Path root;
    private final FileChannel lock;

    DataDirectory(Path root) {
        this.root = root.toAbsolutePath();
        try {
            Files.createDirectories(root);
            Path format = root.resolve("format-version");
            String found = Files.exists(format)
                    ? Files.readString(format, StandardCharsets.ISO_8859_1).strip()
                    : "";
            if (!READABLE.contains(found)) {
                throw new IllegalStateException("the data directory " + root + " has format version "
                        + Text.excerpt(found) + ", and this release reads only up to version " + FORMAT
                        + "; run the newer release that wrote it");
            }
            lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (lock.tryLock() == null) {
                throw new IllegalStateException("another 'shunter serve' is using the data directory " + root
                        + "; choose another with --data-dir");
            }
            if (!found.equals(FORMAT)) {
                Files.writeString(format, FORMAT + "\n");
            }
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot use " + root + " as the data directory: "
                            + (e instanceof FileAlreadyExistsException ? "it is a file" : e),
                    e);
        }
    }

    /** Whether a {@code serve} has ever had it. */
    static boolean isOne(Path root) {
        return Files.exists(root.resolve("lock"));
    }

    /** Only root could write there as another user, and {@code serve} could not read what it wrote. */
    static void requireOwner(Path secrets) {
        try {
            String owner = Files.getOwner(secrets).getName();
            if (System.getProperty("user.name").equals("root") && !owner.equals("root")) {
                throw new IllegalArgumentException("run this as the user of serve: sudo -u " + owner + " ...");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether a {@code serve} has it. */
    static boolean isInUse(Path root) {
        try (FileChannel lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.WRITE)) {
            return lock.tryLock() == null;
        } catch (IOException e) {
            return false;
        }
    }

    Access access() {
        return new Access(root);
    }

    /** Others who log in to this computer must not read the jobs from its disk either. */
    void keepPrivate() {
        try {
            PrivateFiles.directory(root);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot keep other users out of " + root + ": " + e, e);
        }
    }

    void secure(String host) {
        keepPrivate();
        String before = access().host();
        access().prepare(host);
        if (before != null && !before.equals(host)) {
            Terminal.note("the host was " + before
                    + ", so hand out the access files again, or change bootstrap.servers in each copy");
        }
    }

    /** A forgotten flag must not open a secured cluster to everyone on this computer. */
    void requireUnsecured() {
        String host = access().host();
        if (host != null) {
            throw new IllegalArgumentException(root + " is that of a secured cluster, so give --listen " + host
                    + "; to go back to loopback with no passwords, delete " + access().secrets());
        }
    }

    Path kafka() {
        return root.resolve("kafka");
    }

    Path state() {
        return root.resolve("state");
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
