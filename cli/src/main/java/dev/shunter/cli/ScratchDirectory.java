package dev.shunter.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A temporary directory that goes when it is closed. */
public final class ScratchDirectory implements AutoCloseable {
    private final Path path;

    public ScratchDirectory() {
        try {
            path = Files.createTempDirectory("shunter-");
        } catch (IOException e) {
            throw new IllegalStateException(
                    "cannot make a directory in " + System.getProperty("java.io.tmpdir") + ": " + e, e);
        }
    }

    public Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        FileUtils.deleteDirectory(path.toFile());
    }
}
