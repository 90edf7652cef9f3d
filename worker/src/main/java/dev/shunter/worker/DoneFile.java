package dev.shunter.worker;

import java.io.File;
import java.util.UUID;

/** The file that a job makes to say that it has done all its work. Its name cannot be guessed, and the worker never opens it. */
final class DoneFile implements AutoCloseable {
    static final String VARIABLE = "SHUNTER_DONE";

    private final File file = new File(System.getProperty("java.io.tmpdir"), "shunter-done-" + UUID.randomUUID());

    String path() {
        return file.getAbsolutePath();
    }

    boolean exists() {
        return file.exists();
    }

    @Override
    public void close() {
        boolean unused = file.delete();
    }
}
