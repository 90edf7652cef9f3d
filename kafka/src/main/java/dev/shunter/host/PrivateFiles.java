package dev.shunter.host;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Files and directories that only their owner can read. */
public final class PrivateFiles {

    /** For a file that is being made. */
    public static final FileAttribute<Set<PosixFilePermission>> FILE_MODE =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

    private static final Set<PosixFilePermission> OWNERS = PosixFilePermissions.fromString("rwx------");

    private PrivateFiles() {}

    /** Makes the directory if it is missing, and closes it to other accounts. */
    public static Path directory(Path directory) throws IOException {
        Files.createDirectories(directory);
        close(directory);
        return directory;
    }

    /** Takes all rights on a file or a directory away from other accounts. */
    public static void close(Path file) throws IOException {
        Set<PosixFilePermission> rights = Files.getPosixFilePermissions(file);
        if (rights.retainAll(OWNERS)) {
            Files.setPosixFilePermissions(file, rights);
        }
    }

    public static boolean isClosed(Path file) throws IOException {
        return OWNERS.containsAll(Files.getPosixFilePermissions(file));
    }

    /** Nobody sees the file half written, and once this returns, a power cut does not undo it. */
    public static void write(Path file, String text) throws IOException {
        Path partial = partial(file);
        Files.writeString(partial, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
        replace(partial, file);
    }

    /** Makes a symbolic link, or replaces one in a single step. */
    public static void link(Path link, Path target) throws IOException {
        Path partial = partial(link);
        Files.delete(partial);
        replace(Files.createSymbolicLink(partial, target), link);
    }

    /** A new empty file beside this one. */
    public static Path partial(Path file) throws IOException {
        return Files.createTempFile(directory(requireNonNull(file.getParent())), ".new", null);
    }

    /** Renames a {@link #partial} file, and waits until the new name is on the disk. */
    public static void replace(Path partial, Path file) throws IOException {
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel directory = FileChannel.open(requireNonNull(file.getParent()))) {
            directory.force(true);
        }
    }
}
