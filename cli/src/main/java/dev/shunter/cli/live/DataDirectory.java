package dev.shunter.cli.live;

import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** What {@code serve} keeps on disk. One process at a time may use it. */
final class DataDirectory implements AutoCloseable {
    private static final String FORMAT = "2";

    /** Version 2 differs only in what the stores may hold, so an older directory needs just its new number. */
    private static final List<String> READABLE = List.of("", "1", FORMAT);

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
