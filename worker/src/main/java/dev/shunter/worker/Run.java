package dev.shunter.worker;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.text.Figures;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Text;
import dev.shunter.worker.hardware.JobGroups;
import dev.shunter.worker.launch.CannotStart;
import dev.shunter.worker.launch.JobStarter;
import dev.shunter.worker.launch.Order;
import dev.shunter.worker.logs.RunLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One attempt at one job, on a thread of its own. */
public final class Run {
    /**
     * How it ended.
     *
     * @param fault what is wrong with the worker, if that is why it hands the job back
     * @param details if the program ran
     */
    record Ending(
            Finished report,
            @Nullable String fault,
            @Nullable RunDetails details) {}

    private static final Logger LOG = LoggerFactory.getLogger(Run.class);
    private static final Duration GRACE = Duration.ofSeconds(5);
    private static final long BRIEF_MILLIS = 50;

    final Order order;
    final Start start;
    final TimeLimit limit;

    /** Completed with the grace to give, once the run is to be ended. */
    private final CompletableFuture<Duration> stop = new CompletableFuture<>();

    private final RunContext context;
    private final CompletableFuture<Void> over;

    Run(Order order, RunContext context, Consumer<Ending> report) {
        this.order = order;
        this.start = order.start();
        this.limit = new TimeLimit(start.getTimeLimit());
        this.context = context;
        this.over = CompletableFuture.runAsync(() -> report.accept(attempt()), context.threads);
    }

    boolean isOver() {
        return over.isDone();
    }

    void awaitEnd() {
        over.join();
    }

    void cancel() {
        stop.complete(GRACE);
    }

    /** For a job that the router has already given to another machine. */
    void kill() {
        stop.complete(Duration.ZERO);
    }

    private Ending attempt() {
        String fault = context.logs.isShortOfSpace() ? context.fault() : null;
        if (fault != null) {
            return handBack(fault, null);
        }
        try {
            Path file = context.logs.fileFor(start);
            try (RunLog log = new RunLog(
                    file,
                    context.logs.limit(),
                    context.pipes,
                    context.starter.userOf(order),
                    context.starter.separatesStreams(order))) {
                LongConsumer whole = context.shipper.follow(order, file, log.streams());
                try {
                    return execute(log, context.register.open(file));
                } finally {
                    whole.accept(log.size());
                }
            }
        } catch (IOException e) {
            return handBack(requireNonNullElse(context.fault(), "cannot write the log: " + e.getMessage()), null);
        } catch (InterruptedException | RuntimeException e) {
            return ending(Outcome.FAILED, null, "shunter: cannot start the program: " + e.getMessage());
        }
    }

    private Ending execute(RunLog log, String mark) throws InterruptedException {
        long memory = order.resources().getNeeds().getOrDefault("memory", Long.MAX_VALUE);
        try (JobGroups.Group group =
                        context.groups == null || memory == Long.MAX_VALUE ? null : context.groups.open(mark, memory);
                JobStarter.Started started = context.starter.start(
                        order,
                        log.newProcess(),
                        Map.entry(ProcessFamily.MARK, mark),
                        group == null ? List.of() : group.entrance())) {
            long startedAt = System.nanoTime();
            Process process = started.process();
            log.follow(process, context.threads);
            ProcessFamily family = new ProcessFamily(mark, process);
            context.register.started(mark, family);
            RunMeter meter = new RunMeter(family, memory, group);
            Outcome cutShort;
            long ran;
            String remark;
            Integer status;
            context.usage.add(meter);
            try {
                cutShort = await(process, startedAt, meter);
                ran = (System.nanoTime() - startedAt) / 1000;
                remark = cutShort == null
                        ? seeToLeftovers(family)
                        : end(family, cutShort == Outcome.FAILED ? Duration.ZERO : stop.getNow(GRACE));
                status = process.waitFor(1, TimeUnit.SECONDS) ? process.exitValue() : null;
            } finally {
                context.usage.remove(meter);
            }
            boolean outOfMemory = cutShort == Outcome.FAILED;
            if (outOfMemory) {
                remark = Figures.outOfMemory(meter.peak(), memory) + (remark == null ? "" : "; " + remark);
            }
            Outcome outcome =
                    cutShort != null ? cutShort : Objects.equals(status, 0) ? Outcome.SUCCEEDED : Outcome.FAILED;
            if (remark != null) {
                LOG.warn("Job {}: {}", Text.printable(start.getJob()), remark);
            }
            String output = log.finish(remark);
            String fault = outcome == Outcome.FAILED ? context.fault() : null;
            // The shell's statuses for a program that could not be run, which is then no doing of the job's.
            return fault == null
                    ? new Ending(
                            ending(outcome, status, output).report(),
                            null,
                            new RunDetails(ran, UsageWatch.IS_POSSIBLE ? meter.usage(outOfMemory) : null))
                    : handBack(fault, status == null || status == 126 || status == 127 ? null : status);
        } catch (CannotStart e) {
            return ending(Outcome.FAILED, CannotStart.STATUS, log.finish(e.getMessage()));
        } catch (IOException e) {
            // Only E2BIG is about the job: its arguments are too long for any worker.
            String cause = String.valueOf(e.getMessage());
            return cause.matches("(?s).*error(=|: )7\\b.*")
                    ? ending(Outcome.FAILED, null, "shunter: cannot start the program: " + cause)
                    : handBack(requireNonNullElse(context.fault(), "cannot start the program: " + cause), null);
        } finally {
            context.register.close(mark);
        }
    }

    /** Returns null if the process exited by itself, and otherwise why it is to be ended. A failure is for its memory. */
    private @Nullable Outcome await(Process process, long startedAt, RunMeter meter) throws InterruptedException {
        awaitExitOrCause(process, startedAt, meter);
        meter.askKernel();
        return meter.overLimit.isDone()
                ? Outcome.FAILED
                : !process.isAlive() ? null : stop.isDone() ? Outcome.CANCELLED : Outcome.TIMED_OUT;
    }

    private void awaitExitOrCause(Process process, long startedAt, RunMeter meter) throws InterruptedException {
        // The general way costs a thread, which for the shortest jobs is a good part of their time.
        if (!limit.isSet() && process.waitFor(BRIEF_MILLIS, TimeUnit.MILLISECONDS)) {
            return;
        }
        CompletableFuture<Object> first = CompletableFuture.anyOf(process.onExit(), stop, meter.overLimit);
        for (boolean timedOut = false; !timedOut && !first.isDone(); ) {
            CompletableFuture<Boolean> alarm = limit.alarm(startedAt);
            CompletableFuture.anyOf(first, alarm).join();
            // Also takes it off the timer, which would keep it until the time was up.
            alarm.complete(false);
            timedOut = alarm.join();
        }
    }

    // These return what there is to remark, or null.

    private static @Nullable String end(ProcessFamily family, Duration grace) throws InterruptedException {
        List<ProcessEntry> left = family.end(grace);
        return left.isEmpty() ? null : "could not end " + ProcessFamily.describe(left);
    }

    private @Nullable String seeToLeftovers(ProcessFamily family) throws InterruptedException {
        List<ProcessEntry> left = family.leftovers();
        if (left.isEmpty()) {
            return null;
        }
        String found = "the job left behind " + ProcessFamily.describe(left);
        return context.endsLeftovers || stop.isDone()
                ? found + "; " + requireNonNullElse(end(family, stop.getNow(GRACE)), "they were ended")
                : found + "; they were not ended, since the worker has no --end-leftovers"
                        + (context.logs.limit() == null ? "" : ", and their further output is not kept");
    }

    private Ending handBack(String fault, @Nullable Integer status) {
        return new Ending(ending(Outcome.CANCELLED, status, "shunter: " + fault).report(), fault, null);
    }

    private Ending ending(Outcome outcome, @Nullable Integer status, String output) {
        return new Ending(
                new Finished(
                        start.getPool(),
                        start.getWorker(),
                        start.getJob(),
                        start.getAttempt(),
                        outcome,
                        status,
                        output),
                null,
                null);
    }
}
