package dev.shunter.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.Text;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One run's output. With no limit the job writes to the file itself, and with one, through this. */
final class RunLog implements AutoCloseable {
    /** How long to wait for the end of the output, which a process that was left behind may hold open. */
    private static final long DRAIN_MILLIS = 2000;

    private final Path file;
    private final long from;
    private final @Nullable CappedLog capped;
    private @Nullable Thread pump;

    RunLog(Path file, @Nullable Long limit) throws IOException {
        this.file = file;
        this.from = file.toFile().length();
        OutputStream out = new FileOutputStream(file.toFile(), true);
        this.capped = limit == null ? null : new CappedLog(out, limit);
        if (capped == null) {
            out.close();
        }
    }

    ProcessBuilder.Redirect redirect() {
        return capped == null ? ProcessBuilder.Redirect.appendTo(file.toFile()) : ProcessBuilder.Redirect.PIPE;
    }

    void follow(Process process) {
        CappedLog out = capped;
        if (out != null) {
            pump = new Thread(() -> copy(process.getInputStream(), out), "output-" + process.pid());
            pump.setDaemon(true);
            pump.start();
        }
    }

    /** If the file cannot be written, the pipe closes, and the job fails as it would have at the file. */
    private static void copy(InputStream output, OutputStream out) {
        try (output) {
            output.transferTo(out);
        } catch (IOException e) {
            LoggerFactory.getLogger(RunLog.class)
                    .warn("Cannot keep a job's output: {}", Text.printable(String.valueOf(e.getMessage())));
        }
    }

    /** Ends the log with this line of the worker's own, if there is one, and returns its tail. */
    String finish(@Nullable String remark) throws InterruptedException {
        if (pump != null) {
            pump.join(DRAIN_MILLIS);
        }
        String line = remark == null ? "" : "shunter: " + remark + "\n";
        try (OutputStream out = capped != null
                ? capped
                : line.isEmpty() ? OutputStream.nullOutputStream() : new FileOutputStream(file.toFile(), true)) {
            out.write(line.getBytes(UTF_8));
        } catch (IOException e) {
            return JobLogs.tail(file, from) + line;
        }
        return JobLogs.tail(file, from);
    }

    @Override
    public void close() {
        try {
            if (capped != null) {
                capped.close();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(RunLog.class).debug("Cannot close a log", e);
        }
    }
}
