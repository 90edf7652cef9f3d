package dev.shunter.broker;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;

/** Files and directories that only their owner can read. */
public final class PrivateFiles {
    private PrivateFiles() {}

    /** Makes it if it is missing. */
    public static Path directory(Path directory) throws IOException {
        return Files.setPosixFilePermissions(
                Files.createDirectories(directory), PosixFilePermissions.fromString("rwx------"));
    }

    /** Nobody sees it half written, and a power cut leaves the old one or the new. */
    public static void write(Path file, String text) throws IOException {
        Path partial = partial(file);
        Files.writeString(partial, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** A new empty file beside this one. */
    static Path partial(Path file) throws IOException {
        return Files.createTempFile(directory(requireNonNull(file.getParent())), ".new", null);
    }
}
