package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Launch;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Signal;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.launch.NotifySettings;
import dev.shunter.launch.Signals;
import dev.shunter.launch.StopSettings;
import dev.shunter.records.Interner;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Update;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.JobUpdate;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** A {@link JobSpec} to and from the record that submits it. */
public final class JobSpecs {
    private JobSpecs() {}

    public static JobSubmission toRecord(JobSpec job) {
        JobSubmission record = JobRecords.blank();
        record.setPool(job.pool());
        record.setJob(job.id());
        write(job.needs(), record);
        write(job.scheduling(), record);
        record.setArgs(job.launch().arguments());
        record.setLaunch(settingsOf(job));
        Duration warning = job.launch().warnBefore();
        Duration limit = job.scheduling().timeLimit();
        if (warning != null && (limit == null || limit.compareTo(warning) <= 0)) {
            throw new IllegalArgumentException("a warning before the time limit needs a time limit that is longer");
        }
        JobSpec.Membership array = job.array();
        Numbering numbering = job.numbering();
        if (numbering != null
                && numbering.numberOf(String.valueOf(job.id()), array == null ? null : array.id()) == null) {
            throw new IllegalArgumentException("a numbered job's id must be its number");
        }
        if (array != null) {
            record.setArray(array.id());
            record.setArraySize(array.size());
        }
        JobSpec.EarlierEnd end = job.rerunOf();
        record.setRerunOf(end == null ? null : toRecord(end));
        return record;
    }

    /** Null if nothing is to change. Throws {@link IllegalArgumentException} for what the router would reject as invalid. */
    public static @Nullable JobUpdate toRecord(Changes changes) {
        Duration limit = changes.timeLimit();
        JobUpdate update = new JobUpdate(
                limit == null ? null : micros(limit),
                changes.retries(),
                changes.slots(),
                changes.classes(),
                changes.throttle(),
                changes.hold(),
                changes.begin(),
                changes.memory(),
                changes.gpus(),
                changes.resources().isEmpty() ? null : changes.resources());
        return JobRecords.toUpdate(update).equals(Update.NONE) ? null : update;
    }

    /** It lacks the variables and the script, and the launch settings that this release does not know. */
    public static JobSpec of(JobSubmission record) {
        LaunchSettings settings = new LaunchSettings(record.getLaunch());
        EarlierEnd end = record.getRerunOf();
        return JobSpec.builder(record.getPool())
                .id(record.getJob())
                .needs(needs(record))
                .scheduling(scheduling(record))
                .launch(launch(record.getArgs(), record.getLaunch()))
                .labels(settings.labels())
                .numbering(settings.numbering())
                .array(
                        record.getArray() == null
                                ? null
                                : new JobSpec.Membership(record.getArray(), record.getArraySize()))
                .rerunOf(end == null ? null : of(end))
                .build();
    }

    private static JobSpec.EarlierEnd of(EarlierEnd end) {
        return new JobSpec.EarlierEnd(
                end.getAttempt(),
                JobState.valueOf(end.getOutcome().name()),
                end.getProgress() == null ? null : counts(end.getProgress()));
    }

    private static void write(Needs needs, JobSubmission record) {
        record.setSlots(needs.slots());
        record.setMemory(needs.memory());
        record.setGpus(needs.gpus());
        record.setResources(needs.resources());
        record.setClasses(needs.classes());
        record.setOn(needs.on());
        record.setNotOn(needs.notOn());
    }

    private static Needs needs(JobSubmission record) {
        return Needs.builder()
                .slots(record.getSlots())
                .memory(record.getMemory())
                .gpus(record.getGpus())
                .resources(record.getResources())
                .classes(record.getClasses())
                .on(record.getOn())
                .notOn(record.getNotOn())
                .build();
    }

    private static void write(Scheduling scheduling, JobSubmission record) {
        Map<String, Long> times = new LinkedHashMap<>();
        scheduling.timesByClass().forEach((name, time) -> times.put(name, micros(time)));
        Duration time = scheduling.time();
        Duration limit = scheduling.timeLimit();
        record.setWeight(millionths(scheduling.weight()));
        record.setTime(times);
        record.setAnyTime(time == null ? null : micros(time));
        record.setScv(scheduling.scv());
        record.setKind(scheduling.kind());
        record.setSize(scheduling.size());
        record.setOwner(scheduling.owner());
        record.setRetries(scheduling.retries());
        record.setTimeLimit(limit == null ? null : micros(limit));
        record.setMaxLostWorkers(scheduling.maxLostWorkers());
        record.setAfter(scheduling.after());
        record.setAfterAny(scheduling.afterAny());
        record.setAfterFailure(scheduling.afterFailure());
        record.setAfterStart(scheduling.afterStart());
        record.setAfterTask(scheduling.afterTask());
        record.setSingleton(scheduling.singleton());
        record.setThrottle(scheduling.throttle());
        record.setHold(scheduling.hold());
        record.setBegin(scheduling.begin());
        record.setResumable(scheduling.resumable());
    }

    private static Scheduling scheduling(JobSubmission record) {
        Map<String, Duration> times = new LinkedHashMap<>();
        record.getTime().forEach((name, time) -> times.put(name, duration(time)));
        return Scheduling.builder()
                .weight(record.getWeight() / 1e6)
                .timesByClass(times)
                .time(record.getAnyTime() == null ? null : duration(record.getAnyTime()))
                .scv(record.getScv())
                .kind(record.getKind())
                .size(record.getSize())
                .owner(record.getOwner())
                .retries(record.getRetries())
                .timeLimit(record.getTimeLimit() == null ? null : duration(record.getTimeLimit()))
                .maxLostWorkers(record.getMaxLostWorkers())
                .after(record.getAfter())
                .afterAny(record.getAfterAny())
                .afterFailure(record.getAfterFailure())
                .afterStart(record.getAfterStart())
                .afterTask(record.getAfterTask())
                .singleton(record.getSingleton())
                .throttle(record.getThrottle())
                .hold(record.getHold())
                .begin(record.getBegin())
                .resumable(record.getResumable())
                .notifyOf(new NotifySettings(record.getLaunch()).events())
                .notifyTo(record.getLaunch().get(NotifySettings.TO))
                .build();
    }

    /** All of a launch but its arguments and its secrets. What is at its default is left out, since such a setting rules out the program workers. */
    private static Map<String, String> settingsOf(JobSpec job) {
        Launch launch = job.launch();
        String script = launch.script();
        Integer umask = launch.umask();
        if (script != null && launch.shell()) {
            throw new IllegalArgumentException("a job is a shell line or a script, and not both");
        }
        Map<String, String> settings = new TreeMap<>();
        BiConsumer<String, @Nullable String> put = (name, value) -> settings.compute(name, (unused, none) -> value);
        put.accept(LaunchSettings.SHELL, launch.shell() ? "" : null);
        put.accept(
                LaunchSettings.SCRIPT,
                script == null ? null : DigestUtils.sha256Hex(script).substring(0, 8));
        put.accept(
                LaunchSettings.VARIABLES,
                launch.variables().isEmpty() && launch.patterns().isEmpty() ? null : "");
        put.accept(LaunchSettings.DIRECTORY, launch.directory());
        put.accept(LaunchSettings.UMASK, umask == null ? null : Integer.toOctalString(umask));
        put.accept(LaunchSettings.OUTPUT, launch.output());
        put.accept(LaunchSettings.ERROR, launch.error());
        put.accept(LaunchSettings.APPEND, launch.append() ? "" : null);
        put.accept(
                LaunchSettings.MEMORY_MARGIN, launch.memoryMargin() == 0 ? null : Long.toString(launch.memoryMargin()));
        job.labels().forEach((name, value) -> settings.put(LaunchSettings.LABEL + name, value));
        Numbering numbering = job.numbering();
        put.accept(
                LaunchSettings.NUMBERING,
                numbering == null ? null : numbering.firstTask() + "-" + numbering.lastTask());
        if (!settings.isEmpty() && launch.arguments().isEmpty()) {
            throw new IllegalArgumentException("the job has no command");
        }
        List<String> events = job.scheduling().notifyOf();
        put.accept(NotifySettings.EVENTS, events.isEmpty() ? null : String.join(",", new TreeSet<>(events)));
        put.accept(NotifySettings.TO, job.scheduling().notifyTo());
        String signal = launch.stopSignal();
        Duration grace = launch.stopGrace();
        Duration warning = launch.warnBefore();
        put.accept(StopSettings.SIGNAL, signal == null ? null : Signals.named(signal));
        put.accept(StopSettings.GRACE, grace == null ? null : Long.toString(micros(grace)));
        put.accept(StopSettings.WARN_BEFORE, warning == null ? null : Long.toString(micros(warning)));
        Signal.Alarm alarm = launch.alarm();
        put.accept(
                StopSettings.ALARM,
                alarm == null ? null : micros(alarm.before()) + " " + Signals.write(alarm.signal()));
        return settings.isEmpty() ? Map.of() : settings;
    }

    private static Launch launch(List<String> arguments, Map<String, String> given) {
        LaunchSettings settings = new LaunchSettings(given);
        String umask = settings.get(LaunchSettings.UMASK);
        return Launch.builder()
                .arguments(arguments)
                .shell(settings.has(LaunchSettings.SHELL))
                .directory(settings.get(LaunchSettings.DIRECTORY))
                .umask(umask == null ? null : Integer.valueOf(umask, 8))
                .output(settings.get(LaunchSettings.OUTPUT))
                .error(settings.get(LaunchSettings.ERROR))
                .append(settings.has(LaunchSettings.APPEND))
                .memoryMargin(settings.memoryMargin())
                .alarm(new StopSettings(given).alarm())
                .stopSignal(given.get(StopSettings.SIGNAL))
                .stopGrace(new StopSettings(given).grace())
                .warnBefore(new StopSettings(given).warnBefore())
                .build();
    }

    /** For a job in a file. Throws {@link IllegalArgumentException} rather than leave a setting out. */
    public static void requireWholeLaunch(JobSubmission job) {
        if (job.getUpdate() != null) {
            throw new IllegalArgumentException("a file cannot give an update; use rerun");
        }
        new LaunchSettings(job.getLaunch()).check();
        Set<String> lost = new TreeSet<>(job.getLaunch().keySet());
        lost.removeAll(settingsOf(of(job)).keySet());
        if (!lost.isEmpty()) {
            throw new IllegalArgumentException("a file cannot give the launch setting " + Text.list(lost));
        }
    }

    private static EarlierEnd toRecord(JobSpec.EarlierEnd end) {
        JobCounts array = end.array();
        return new EarlierEnd(
                end.attempt(),
                Outcome.valueOf(end.outcome().name()),
                array == null
                        ? null
                        : new ArrayProgress(
                                array.id(),
                                (int) array.size(),
                                array.accepted(),
                                array.succeeded(),
                                array.failed(),
                                array.cancelled()));
    }

    public static JobCounts counts(ArrayProgress array) {
        return new JobCounts(
                array.getArray(),
                Math.max(array.getSize(), array.getAccepted()),
                array.getAccepted(),
                array.getSucceeded(),
                array.getFailed(),
                array.getCancelled());
    }

    /** Exact for every weight that a pool takes. */
    public static long millionths(double weight) {
        if (Double.isNaN(weight)) {
            throw new IllegalArgumentException("the weight is not a number");
        }
        return Math.round(weight * 1e6);
    }

    public static long micros(Duration time) {
        return TimeUnit.MICROSECONDS.convert(time);
    }

    public static Duration duration(long micros) {
        return Duration.of(micros, ChronoUnit.MICROS);
    }

    /** Returns the job in the scheduler's terms. Throws {@link IllegalArgumentException} for what the router would reject as invalid or too large. */
    public static Job check(JobSubmission job, Interner interner) {
        Limits.checkName("the pool's name", job.getPool());
        Job checked = JobRecords.toJob(
                job, requireNonNullElse(job.getJob(), "any"), requireNonNullElse(job.getRelease(), 0L), interner);
        boolean mayBeLarge = !(job.getArgs().isEmpty()
                && checked.ties().after().isEmpty()
                && job.getClasses().isEmpty()
                && !checked.traits().needs().choosesWorkers()
                && job.getLaunch().isEmpty());
        if (mayBeLarge && Codec.AVRO.encode(job).length > Codec.MAX_INPUT_BYTES) {
            throw new IllegalArgumentException(
                    "the job is larger than the limit of " + Codec.MAX_INPUT_BYTES + " bytes");
        }
        return checked;
    }
}
