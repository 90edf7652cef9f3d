package dev.shunter.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.jspecify.annotations.Nullable;

/** A file that a command is to write. It is checked before the work, and an old one survives until the new is whole. */
public final class OutputFile {
    /** Writes the contents. */
    @FunctionalInterface
    public interface Contents {
        void writeTo(Writer out) throws IOException;
    }

    private final Path path;

    /** The path {@code -} is standard output. */
    public OutputFile(Path path, @Nullable Path input) {
        this.path = path;
        if (isStandardOutput()) {
            return;
        }
        Path directory = path.toAbsolutePath().getParent();
        if (directory == null || Files.isDirectory(path)) {
            throw unwritable("it is a directory");
        }
        if (!Files.isDirectory(directory)) {
            throw unwritable("there is no directory " + directory);
        }
        if (!Files.isWritable(Files.exists(path) ? path : directory)) {
            throw unwritable("permission denied");
        }
        try {
            if (input != null && Files.exists(input) && Files.exists(path) && Files.isSameFile(input, path)) {
                throw unwritable("it is the trace itself");
            }
        } catch (IOException e) {
            throw unwritable(String.valueOf(e.getMessage()));
        }
    }

    public boolean isStandardOutput() {
        return path.toString().equals("-");
    }

    public void write(Contents contents) {
        try {
            if (isStandardOutput() && Terminal.isOutputShown()) {
                StringWriter text = new StringWriter();
                contents.writeTo(text);
                text.toString().lines().forEach(Terminal::print);
            } else if (isStandardOutput()) {
                writeTo(new FileOutputStream(FileDescriptor.out), contents);
            } else if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)
                    && !Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)) {
                // Moving a file onto a link, a pipe or a device would replace it.
                writeTo(path, contents);
            } else {
                Path partial = path.resolveSibling(
                        "." + path.getFileName() + "." + ProcessHandle.current().pid() + ".part");
                partial.toFile().deleteOnExit();
                writeTo(partial, contents);
                Files.move(partial, path, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException | UncheckedIOException e) {
            String cause =
                    String.valueOf((e instanceof UncheckedIOException ? requireNonNull(e.getCause()) : e).getMessage());
            if (!(isStandardOutput() && cause.contains("Broken pipe"))) {
                throw new IllegalStateException("cannot write " + path + ": " + cause, e);
            }
        }
    }

    private static void writeTo(Path file, Contents contents) throws IOException {
        try (OutputStream out = new FileOutputStream(file.toFile())) {
            writeTo(out, contents);
        }
    }

    private static void writeTo(OutputStream stream, Contents contents) throws IOException {
        Writer out = new BufferedWriter(new OutputStreamWriter(stream, UTF_8), 1 << 16);
        contents.writeTo(out);
        out.flush();
    }

    private IllegalArgumentException unwritable(String cause) {
        return new IllegalArgumentException("cannot write " + path + ": " + cause);
    }
}
