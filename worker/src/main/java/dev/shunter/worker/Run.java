package dev.shunter.worker;

import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Start;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One attempt at one job, on a thread of its own. */
final class Run {
    private static final Duration GRACE = Duration.ofSeconds(5);

    final Start order;
    final Order job;

    /** Completed with the grace to give, once the run is to be ended. */
    private final CompletableFuture<Duration> stop = new CompletableFuture<>();

    private final Thread thread;

    Run(Order job, Program program, JobLogs logs, Consumer<Finished> report) {
        this.job = job;
        this.order = job.start();
        this.thread = new Thread(() -> report.accept(execute(program, logs)), "run-" + order.getMachine());
        thread.start();
    }

    boolean isOver() {
        return !thread.isAlive();
    }

    void awaitEnd() throws InterruptedException {
        thread.join();
    }

    void cancel() {
        stop.complete(GRACE);
    }

    /** For a job that the router has already given to another machine. */
    void kill() {
        stop.complete(Duration.ZERO);
    }

    private Finished execute(Program program, JobLogs logs) {
        try {
            Path log = logs.fileFor(order);
            long from = log.toFile().length();
            Process process = program.start(job, log);
            Outcome cutShort = await(process);
            Integer status = process.waitFor(1, TimeUnit.SECONDS) ? process.exitValue() : null;
            Outcome outcome =
                    cutShort != null ? cutShort : Objects.equals(status, 0) ? Outcome.SUCCEEDED : Outcome.FAILED;
            return finished(outcome, status, JobLogs.tail(log, from));
        } catch (IOException | InterruptedException | RuntimeException e) {
            return finished(Outcome.FAILED, null, "shunter: cannot start the program: " + e.getMessage());
        }
    }

    /** Returns null if the process exited by itself, and otherwise why it was ended. */
    private @Nullable Outcome await(Process process) throws InterruptedException {
        CompletableFuture<Object> first = CompletableFuture.anyOf(process.onExit(), stop);
        Long limit = order.getTimeLimit();
        (limit == null ? first : first.completeOnTimeout(limit, limit, TimeUnit.MICROSECONDS)).join();
        if (!process.isAlive()) {
            return null;
        }
        Outcome outcome = stop.isDone() ? Outcome.CANCELLED : Outcome.TIMED_OUT;
        new ProcessFamily(process).end(stop.getNow(GRACE));
        return outcome;
    }

    private Finished finished(Outcome outcome, @Nullable Integer status, String output) {
        return new Finished(
                order.getPool(), order.getWorker(), order.getJob(), order.getAttempt(), outcome, status, output);
    }
}
