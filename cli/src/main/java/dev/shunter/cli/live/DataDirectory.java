package dev.shunter.cli.live;

import dev.shunter.broker.Access;
import dev.shunter.host.PrivateFiles;
import dev.shunter.schemas.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** What {@code serve} keeps on disk. One process at a time may use it. */
final class DataDirectory implements AutoCloseable {
    static final Path USUAL = Path.of("shunter-data");

    private static final String FORMAT = "4";

    /** The versions differ only in what the stores may hold, so an older directory needs just its new number. */
    private static final List<String> READABLE = List.of("", "1", "2", "3", FORMAT);

    private static final int STICKY = 01000;

    private final Path root;
    private final FileChannel lock;

    DataDirectory(Path root) {
        this.root = root.toAbsolutePath();
        try {
            keepOthersOut(root);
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
                closeContents(root);
                PrivateFiles.write(format.toAbsolutePath(), FORMAT + "\n");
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

    /** To close a directory like /tmp would break the computer, so that is refused. */
    private static void keepOthersOut(Path root) throws IOException {
        if (Files.isDirectory(root) && ((Integer) Files.getAttribute(root, "unix:mode") & STICKY) != 0) {
            throw new IllegalArgumentException("other accounts share " + root
                    + ", so it cannot hold private data; give --data-dir a directory inside it");
        }
        PrivateFiles.directory(root);
    }

    /** Releases before format 4 left these readable by all. */
    private static void closeContents(Path root) throws IOException {
        for (String name : List.of("kafka", "state", "lock")) {
            try (Stream<Path> files = Files.exists(root.resolve(name))
                    ? Files.walk(root.resolve(name), FileVisitOption.FOLLOW_LINKS)
                    : Stream.of()) {
                for (Path file : files.toList()) {
                    PrivateFiles.close(file);
                }
            }
        }
    }

    Path root() {
        return root;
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
