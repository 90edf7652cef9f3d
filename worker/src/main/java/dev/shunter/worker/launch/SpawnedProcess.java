package dev.shunter.worker.launch;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A process that {@link PosixSpawn} has started. Its streams go to files. */
final class SpawnedProcess extends Process {
    private static final boolean IS_UTF8 =
            Stream.of("file.encoding", "sun.jnu.encoding").allMatch(name -> "UTF-8".equals(System.getProperty(name)));

    private final int pid;
    private final CompletableFuture<Integer> status;

    private SpawnedProcess(int pid, Executor threads) {
        this.pid = pid;
        this.status = CompletableFuture.supplyAsync(() -> PosixSpawn.waitFor(pid), threads);
    }

    /** Null if it cannot be started so, for whatever reason. The usual way then runs it, or says what is wrong. */
    static @Nullable Process start(
            Path file,
            List<String> words,
            Map<String, String> variables,
            @Nullable String directory,
            ProcessBuilder streams,
            RunTag tag,
            Executor threads)
            throws IOException {
        File output = streams.redirectOutput().file();
        File error = streams.redirectError().file();
        List<String> environment = variables.entrySet().stream()
                .map(each -> each.getKey() + "=" + each.getValue())
                .toList();
        if (!IS_UTF8
                || output == null
                || (error == null && !streams.redirectErrorStream())
                || !Stream.concat(words.stream(), environment.stream()).allMatch(SpawnedProcess::isPlain)
                || !PosixSpawn.IS_POSSIBLE) {
            return null;
        }
        int pid = tag.start(() -> PosixSpawn.start(
                file.toString(),
                words,
                environment,
                directory,
                output.getPath(),
                error == null ? null : error.getPath()));
        return pid == 0 ? null : new SpawnedProcess(pid, threads);
    }

    /** The replacement character may stand for bytes that the worker inherited, and that only Java still has. */
    private static boolean isPlain(String text) {
        return text.indexOf('\0') < 0 && text.indexOf('\uFFFD') < 0;
    }

    @Override
    public long pid() {
        return pid;
    }

    @Override
    public boolean isAlive() {
        return !status.isDone();
    }

    @Override
    public CompletableFuture<Process> onExit() {
        return status.thenApply(unused -> this);
    }

    @Override
    public int waitFor() {
        return status.join();
    }

    @Override
    public boolean waitFor(long timeout, TimeUnit unit) throws InterruptedException {
        try {
            status.get(timeout, unit);
            return true;
        } catch (TimeoutException e) {
            return false;
        } catch (ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public int exitValue() {
        if (isAlive()) {
            throw new IllegalThreadStateException("the process has not exited");
        }
        return status.join();
    }

    @Override
    public void destroy() {
        ProcessHandle.of(pid).filter(unused -> isAlive()).ifPresent(ProcessHandle::destroy);
    }

    @Override
    public OutputStream getOutputStream() {
        return OutputStream.nullOutputStream();
    }

    @Override
    public InputStream getInputStream() {
        return InputStream.nullInputStream();
    }

    @Override
    public InputStream getErrorStream() {
        return InputStream.nullInputStream();
    }
}
