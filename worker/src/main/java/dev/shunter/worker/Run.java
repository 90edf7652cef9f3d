package dev.shunter.worker;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Signal;
import dev.shunter.api.stream.StreamEnd;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.launch.StopSettings;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Text;
import dev.shunter.worker.Interruption.Cause;
import dev.shunter.worker.hardware.JobGroups;
import dev.shunter.worker.launch.CannotStart;
import dev.shunter.worker.launch.JobInput;
import dev.shunter.worker.launch.JobStarter;
import dev.shunter.worker.launch.Order;
import dev.shunter.worker.launch.RunTag;
import dev.shunter.worker.logs.RunLog;
import dev.shunter.worker.streams.RunStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One attempt at one job, on a thread of its own. */
public final class Run {
    private static final Logger LOG = LoggerFactory.getLogger(Run.class);
    private static final long BRIEF_MILLIS = 50;

    final Order order;
    final Start start;
    final TimeLimit limit;

    private final Interruption interruption = new Interruption();
    private final StopSettings stops;
    private final CompletableFuture<ProcessFamily> processes = new CompletableFuture<>();

    /** Completes once it has no processes, and will have none. */
    private final CompletableFuture<Boolean> gone = new CompletableFuture<>();

    private final RunContext context;
    private final CompletableFuture<Void> over;

    Run(Order order, RunContext context, Consumer<RunEnding> report) {
        this.order = order;
        this.start = order.start();
        this.limit = new TimeLimit(start.getTimeLimit());
        this.context = context;
        this.stops = new StopSettings(order.settings());
        this.over = CompletableFuture.runAsync(() -> report.accept(attempt()), context.threads);
    }

    boolean isOver() {
        return over.isDone();
    }

    void awaitEnd() {
        over.join();
    }

    void cancel() {
        interruption.begin(Cause.CANCEL, requireNonNullElse(stops.grace(), Interruption.BRIEF_GRACE));
    }

    /** For a job that is to save its work, and go on later. */
    void stop() {
        interruption.begin(Cause.ORDER, requireNonNullElse(stops.grace(), StopSettings.USUAL_GRACE));
    }

    /** As soon as it has a process. */
    void signal(Signal signal) {
        CompletableFuture<Void> unused = processes.thenAcceptAsync(
                family -> {
                    try {
                        family.send(signal);
                    } catch (InterruptedException e) {
                        Thread.currentThread().interrupt();
                    }
                },
                context.threads);
    }

    /** For a worker that cannot wait any longer. */
    void interrupt() {
        interruption.begin(
                order.isResumable() ? Cause.WORKER_LEAVING : Cause.WORKER_STOPPING, Interruption.BRIEF_GRACE);
    }

    /** For a job that the router has already given to another machine. */
    void kill() {
        interruption.begin(Cause.ABANDONED, Duration.ZERO);
    }

    private RunEnding attempt() {
        String fault = context.logs.isShortOfSpace() ? context.fault() : null;
        if (fault != null) {
            return RunEnding.handedBack(start, fault, null);
        }
        StreamKey key;
        try {
            key = context.starter.streamOf(order);
        } catch (IOException e) {
            return RunEnding.handedBack(start, String.valueOf(e.getMessage()), null);
        }
        try {
            Path file = context.logs.fileFor(start);
            try (RunStream stream = key != null && order.launch().isLive() ? context.streams.forRun(key) : null;
                    RunLog log = new RunLog(
                            file,
                            context.logs.limit(),
                            context.pipes,
                            context.starter.userOf(order),
                            context.starter.separatesStreams(order),
                            stream)) {
                LongConsumer whole = context.shipper.follow(order, file, log.streams());
                try {
                    if (stream != null) {
                        return executeForClient(file, log, stream);
                    }
                    return execute(
                            file,
                            log,
                            key == null || key.input() == StreamKey.Input.NONE ? JobInput.EMPTY : JobInput.LOST,
                            null);
                } finally {
                    whole.accept(log.size());
                }
            }
        } catch (IOException e) {
            return RunEnding.handedBack(
                    start, requireNonNullElse(context.fault(), "cannot write the log: " + e.getMessage()), null);
        } catch (InterruptedException | RuntimeException e) {
            return RunEnding.of(start, Outcome.FAILED, null, "shunter: cannot start the program: " + e.getMessage());
        }
    }

    /** The job starts once its client has agreed, and ends once that has had all of its output. */
    private RunEnding executeForClient(Path file, RunLog log, RunStream stream)
            throws IOException, InterruptedException {
        // A client that does not read must not keep a job from being ended.
        CompletableFuture<Void> unused = CompletableFuture.allOf(interruption.cause, gone)
                .thenRunAsync(
                        stream::abandon,
                        CompletableFuture.delayedExecutor(Interruption.BRIEF_GRACE.toSeconds(), TimeUnit.SECONDS));
        RunEnding ending;
        try {
            CompletableFuture.anyOf(
                            interruption.cause,
                            stream.begin(
                                    start.getAttempt(),
                                    () -> interruption.begin(Cause.CLIENT_GONE, Interruption.BRIEF_GRACE)))
                    .join();
            Cause cause = interruption.cause.getNow(null);
            ending = cause == null
                    ? execute(file, log, stream.jobInput(), stream)
                    : RunEnding.of(
                            start, RunEnding.outcomeOf(cause, null), null, log.finish(RunEnding.lastLine(cause, 0, 0)));
        } catch (CannotStart e) {
            ending = RunEnding.of(start, Outcome.FAILED, CannotStart.STATUS, log.finish(e.getMessage()));
        }
        gone.complete(true);
        stream.end(startsOver(ending) ? StreamEnd.CUT : StreamEnd.WHOLE);
        return ending;
    }

    /** Whether the job's next run would do again what this one has done, though the job has not failed. */
    private boolean startsOver(RunEnding ending) {
        RunDetails details = ending.details();
        boolean goesOn = details != null
                && details.getStopReason() != null
                && (order.isResumable() || stops.warnBefore() != null);
        return ending.report().getOutcome() == Outcome.CANCELLED
                && !goesOn
                && interruption.cause.getNow(null) != Cause.CANCEL;
    }

    private RunEnding execute(Path file, RunLog log, JobInput input, @Nullable RunStream stream)
            throws IOException, InterruptedException {
        String mark = context.register.open(file);
        Long needed = order.resources().getNeeds().get("memory");
        long memory = needed == null ? Long.MAX_VALUE : needed + order.launch().memoryMargin();
        try (RunFiles files = new RunFiles();
                JobGroups.Group group = groupFor(mark, memory);
                JobStarter.Started started = context.starter.start(
                        order,
                        log.newProcess(),
                        input,
                        files.variablesWith(ProcessFamily.MARK, mark),
                        new RunTag(mark),
                        group == null ? List.of() : group.entrance())) {
            long startedAt = System.nanoTime();
            Process process = started.process();
            log.follow(process, context.threads);
            if (stream != null) {
                started.whenReadyForInput(stream::started);
            }
            ProcessFamily family = new ProcessFamily(mark, process, group);
            context.register.started(mark, family);
            processes.complete(family);
            RunMeter meter = new RunMeter(family, memory, group);
            Cause cutShort;
            long ran;
            String remark;
            Integer status;
            context.usage.add(meter);
            try {
                cutShort = await(process, startedAt, meter);
                ran = (System.nanoTime() - startedAt) / 1000;
                if (cutShort == null) {
                    if (stream != null) {
                        endWaitAtLimit(stream, startedAt);
                    }
                    remark = Leftovers.seeTo(family, log, interruption, context);
                } else {
                    // An interactive shell ignores SIGTERM.
                    String usual = input.terminal() == null ? "TERM" : "HUP";
                    remark = Leftovers.remarkOn(
                            family.end(cutShort.word == null ? usual : stops.signal(), interruption::graceIsOver));
                }
                status = process.waitFor(1, TimeUnit.SECONDS) ? process.exitValue() : null;
            } finally {
                context.usage.remove(meter);
            }
            long took = (System.nanoTime() - startedAt) / 1000 - ran;
            gone.complete(true);
            if (stream != null) {
                stream.drainTerminal();
            }
            boolean outOfMemory = cutShort == Cause.OUT_OF_MEMORY;

            // A job that saves its work often exits with 0, so after the signal only its own word makes it a success.
            boolean finished =
                    cutShort == null || (cutShort.word != null && Objects.equals(status, 0) && files.isDone());
            String stopped = RunEnding.stopReason(order, finished ? null : cutShort, status);
            Cause cause = finished ? null : cutShort;
            Outcome outcome = stopped != null ? Outcome.CANCELLED : RunEnding.outcomeOf(cause, status);
            String lastLine = cause == null || stopped != null
                    ? null
                    : RunEnding.lastLine(cause, meter.peak(), requireNonNullElse(needed, 0L));
            String unsaved = started.saveOutput(lastLine == null ? null : "shunter: " + lastLine);
            if (unsaved != null) {
                remark = joined(remark, unsaved);
                outcome = outcome == Outcome.SUCCEEDED ? Outcome.FAILED : outcome;
            }
            if (remark != null) {
                LOG.warn("Job {}: {}", Text.printable(start.getJob()), remark);
            }
            String why = lastLine == null && outcome == Outcome.FAILED ? started.endOfOutputFile() : lastLine;
            String output = log.finish(joined(why, remark));
            String fault = outcome == Outcome.FAILED ? context.fault() : null;
            // The shell's statuses for a program that could not be run, which is then no doing of the job's.
            if (fault != null) {
                return RunEnding.handedBack(
                        start, fault, status == null || status == 126 || status == 127 ? null : status);
            }
            return new RunEnding(
                    RunEnding.of(start, outcome, status, output).report(),
                    null,
                    new RunDetails(
                            finished && cutShort != null ? ran + took : ran,
                            UsageWatch.IS_POSSIBLE ? meter.usage(outOfMemory) : null,
                            stopped,
                            stopped == null || cutShort == null || cutShort == Cause.WARNING ? 0 : took));
        } catch (CannotStart e) {
            return RunEnding.of(start, Outcome.FAILED, CannotStart.STATUS, log.finish(e.getMessage()));
        } catch (IOException e) {
            // Only E2BIG is about the job: its arguments are too long for any worker.
            String cause = String.valueOf(e.getMessage());
            return cause.matches("(?s).*error(=|: )7\\b.*")
                    ? RunEnding.of(start, Outcome.FAILED, null, "shunter: cannot start the program: " + cause)
                    : RunEnding.handedBack(
                            start, requireNonNullElse(context.fault(), "cannot start the program: " + cause), null);
        } finally {
            context.register.close(mark);
        }
    }

    /** A job that has exited holds its slots while its client is slow, so its time limit still counts. */
    private void endWaitAtLimit(RunStream stream, long startedAt) {
        CompletableFuture<Boolean> alarm = limit.alarm(startedAt, LongUnaryOperator.identity());
        CompletableFuture<Void> unused = alarm.thenAccept(isUp -> {
            if (isUp) {
                stream.abandon();
            }
        });
        unused = stream.closed().thenRun(() -> alarm.complete(false));
    }

    /** To make a group costs as much as one of the short jobs that are handed ahead, so those get one only for a limit. */
    private JobGroups.@Nullable Group groupFor(String mark, long memory) {
        return context.groups == null || (order.ahead() && memory == Long.MAX_VALUE)
                ? null
                : context.groups.open(mark, memory);
    }

    /** Returns null if the process exited by itself, and otherwise why it is to be ended. */
    private @Nullable Cause await(Process process, long startedAt, RunMeter meter) throws InterruptedException {
        Duration grace = requireNonNullElse(stops.grace(), Interruption.BRIEF_GRACE);
        CompletableFuture<Void> unused = meter.overLimit.thenRun(
                () -> interruption.begin(Cause.OUT_OF_MEMORY, grace.plus(Interruption.BRIEF_GRACE)));
        awaitExitOrCause(process, startedAt);
        meter.askKernel();
        if (meter.overLimit.isDone()) {
            // A signal now would keep a script from noting how its program ended, so the job first has its grace
            // without one.
            long signalAt = System.nanoTime() + grace.toNanos();
            while (process.isAlive() && System.nanoTime() - signalAt < 0 && !interruption.hasSeveralCauses()) {
                process.waitFor(BRIEF_MILLIS, TimeUnit.MILLISECONDS);
            }
            return Cause.OUT_OF_MEMORY;
        }
        return process.isAlive() ? interruption.cause.join() : null;
    }

    private void awaitExitOrCause(Process process, long startedAt) throws InterruptedException {
        // The general way costs a thread, which for the shortest jobs is a good part of their time.
        if (!limit.isSet() && process.waitFor(BRIEF_MILLIS, TimeUnit.MILLISECONDS)) {
            return;
        }
        CompletableFuture<Object> first = CompletableFuture.anyOf(process.onExit(), interruption.cause);
        Duration warning = stops.warnBefore();
        Signal.Alarm pending = stops.alarm();
        while (!first.isDone()) {
            CompletableFuture<Boolean> alarm = limit.alarm(startedAt, nextDue(pending, warning));
            CompletableFuture.anyOf(first, alarm).join();
            // Also takes it off the timer, which would keep it until the time was up.
            alarm.complete(false);
            if (alarm.join() && pending != null) {
                signal(pending.signal());
                pending = null;
            } else if (alarm.join() && warning != null) {
                interruption.begin(Cause.WARNING, () -> limit.isUp(startedAt));
            } else if (alarm.join()) {
                interruption.begin(Cause.TIME_UP, requireNonNullElse(stops.grace(), Interruption.BRIEF_GRACE));
            }
        }
    }

    /** A warning ends the run, so it comes no sooner than half way. */
    private static LongUnaryOperator nextDue(Signal.@Nullable Alarm alarm, @Nullable Duration warning) {
        long before = (alarm != null ? alarm.before() : requireNonNullElse(warning, Duration.ZERO)).toNanos() / 1000;
        return limit -> alarm != null && before < limit ? limit - before : Math.max(limit / 2, limit - before);
    }

    private static @Nullable String joined(@Nullable String first, @Nullable String second) {
        if (first == null) {
            return second;
        }
        return second == null ? first : first + "; " + second;
    }
}
