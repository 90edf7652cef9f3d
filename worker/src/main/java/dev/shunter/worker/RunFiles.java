package dev.shunter.worker;

import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The files that a job may make for its worker to remove. Their names cannot be guessed, and the worker never opens them. */
final class RunFiles implements AutoCloseable {
    /** The job makes it to say that it has done all its work. */
    private final File done =
            new File(System.getProperty("java.io.tmpdir"), "shunter-done-" + UUID.randomUUID()).getAbsoluteFile();

    /** In it, srun notes what the job's steps hold. Those that wait take turns at a second file beside it. */
    private final File steps =
            new File(System.getProperty("java.io.tmpdir"), "shunter-steps-" + UUID.randomUUID()).getAbsoluteFile();

    /** Those that name them, and this one. */
    Map<String, String> variablesWith(String name, String value) {
        return Map.of("SHUNTER_DONE", done.getPath(), "SHUNTER_STEPS", steps.getPath(), name, value);
    }

    boolean isDone() {
        return done.exists();
    }

    @Override
    public void close() {
        List.of(done, steps, new File(steps + ".wait")).forEach(File::delete);
    }
}
