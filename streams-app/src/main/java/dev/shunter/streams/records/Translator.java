package dev.shunter.streams.records;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.launch.LaunchSettings;
import dev.shunter.launch.Signals;
import dev.shunter.records.Interner;
import dev.shunter.records.JobRecords;
import dev.shunter.records.PoolRecords;
import dev.shunter.records.ResourceRecords;
import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Change;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Offer;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RerunOf;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.Usage;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.JobUpdate;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.PauseWorkers;
import dev.shunter.schemas.PoolOpening;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Requester;
import dev.shunter.schemas.RulesChange;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.ShareChange;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.WorkerFault;
import dev.shunter.schemas.WorkerGroup;
import dev.shunter.schemas.WorkerJoin;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns input records into the scheduler's terms. What those do not allow becomes a {@link Refusal}. */
public final class Translator {
    private static final int OUTPUT_CHARS = 4096;
    private static final int FAULT_CHARS = 300;

    private Translator() {}

    public static Job replayJob(JobSubmission job, Envelope envelope, Interner interner) {
        if (job.getRelease() == null) {
            throw new Refusal(Refusal.Reason.WRONG_MODE, "a job for a replay pool needs a release");
        }
        if (job.getRerunOf() != null) {
            throw new Refusal(Refusal.Reason.WRONG_MODE, "only a live pool runs a job again");
        }
        return job(job, envelope, job.getRelease(), interner);
    }

    public static Job liveJob(JobSubmission job, Envelope envelope, long now, Interner interner) {
        if (job.getRelease() != null) {
            throw new Refusal(Refusal.Reason.WRONG_MODE, "only a replay pool's jobs have a release time; leave it out");
        }
        return job(job, envelope, now, interner);
    }

    private static Job job(JobSubmission job, Envelope envelope, long release, Interner interner) {
        String id = job.getJob() != null ? job.getJob() : idFor(envelope);
        return valid(() -> JobRecords.toJob(job, id, release, interner));
    }

    /** The id of a job that gives none. */
    public static String idFor(Envelope envelope) {
        return "auto-" + envelope.partition() + "-" + envelope.offset();
    }

    /** Null unless the job is to run again. */
    public static @Nullable RerunOf rerun(JobSubmission job) {
        EarlierEnd end = job.getRerunOf();
        if (end == null) {
            return null;
        }
        if (job.getJob() == null) {
            throw new Refusal(Refusal.Reason.INVALID, "a rerun must name its job");
        }
        ArrayProgress told = end.getProgress();
        Result.Kind outcome = Result.Kind.valueOf(end.getOutcome().name());
        return valid(() -> told == null
                ? RerunOf.withNoTally(end.getAttempt(), outcome)
                : new RerunOf(
                        end.getAttempt(),
                        outcome,
                        new Note.Tally(
                                told.getArray(),
                                told.getSize(),
                                told.getAccepted(),
                                told.getSucceeded(),
                                told.getFailed(),
                                told.getCancelled(),
                                0)));
    }

    public static Update update(@Nullable JobUpdate update) {
        return update == null ? Update.NONE : valid(() -> JobRecords.toUpdate(update));
    }

    /** Null if the input names none. */
    public static @Nullable Requester requester(@Nullable Requester given) {
        if (given != null) {
            valid(() -> Limits.checkName("the user", given.getUser()));
        }
        return given;
    }

    /** What a request does to its jobs. */
    public static Change change(JobChange request) {
        boolean named = request.getJob() != null && request.getOwner() == null;
        if (request.getChange().equals(JobRecords.CANCEL) && (named || request.getJob() == null)) {
            return Change.CANCEL;
        }
        return switch (named ? request.getChange() : "") {
            case JobRecords.REQUEUE -> Change.REQUEUE;
            case JobRecords.REWEIGHT -> new Change.Reweight(weight(request));
            case JobRecords.UPDATE -> update(request.getUpdate());
            case JobRecords.SIGNAL -> new Change.Signal(signal(request));
            default ->
                throw new Refusal(
                        Refusal.Reason.INVALID,
                        "a change is to cancel, requeue, reweight, update or signal a job, or to cancel an owner's or all");
        };
    }

    private static long weight(JobChange request) {
        if (request.getWeight() == null || request.getWeight() < 0 || request.getWeight() > Limits.WEIGHT) {
            throw new Refusal(Refusal.Reason.INVALID, "a weight must be from 0 to " + Quantities.format(Limits.WEIGHT));
        }
        return request.getWeight();
    }

    private static String signal(JobChange request) {
        return valid(() -> Signals.write(Signals.read(requireNonNullElse(request.getSignal(), ""))));
    }

    /** An ability that this release does not know is one that none of its jobs needs. */
    public static Offer offer(WorkerJoin join) {
        Set<Ability> abilities = Stream.of(Ability.values())
                .filter(ability -> join.getAbilities().contains(EventRecords.word(ability)))
                .collect(Collectors.toSet());
        Long memory = join.getMemory() == null && join.getAbilities().contains(Resources.MEMORY)
                ? (Long) Resources.UNLIMITED
                : join.getMemory();
        return valid(() -> new Offer(
                join.getWorker(),
                join.getMachineClass(),
                join.getMachines(),
                join.getAgain() ? "" : join.getReplaces(),
                abilities,
                Resources.of(ResourceRecords.join(memory, join.getGpus(), join.getResources())),
                onlyFor(join.getAbilities())));
    }

    /** The user that a worker's abilities keep it to, or null. */
    private static @Nullable String onlyFor(List<String> abilities) {
        return abilities.stream()
                .filter(ability -> ability.startsWith(LaunchSettings.ONLY_FOR))
                .map(ability -> ability.substring(LaunchSettings.ONLY_FOR.length()))
                .findFirst()
                .orElse(null);
    }

    public static Result result(Finished report, Envelope envelope) {
        String output = report.getOutput();
        RunDetails run = envelope.run();
        RunUsage used = run == null ? null : run.getUsage();
        return new Result(
                Result.Kind.valueOf(report.getOutcome().name()),
                report.getExitStatus(),
                output.substring(Math.max(0, output.length() - OUTPUT_CHARS)),
                run == null ? null : run.getRunTime(),
                used == null
                        ? null
                        : new Usage(
                                Math.max(0, requireNonNullElse(used.getPeakMemory(), 0L)),
                                Math.max(0, used.getCpuTime()),
                                used.getOutOfMemory() && report.getOutcome() == Outcome.FAILED),
                run == null ? null : stop(run));
    }

    /** A worker knows only of the stops that were its job's doing, and that the router ordered the rest. */
    private static Result.@Nullable Stop stop(RunDetails run) {
        return Stream.of(
                        StopCause.Reason.TIME_LIMIT,
                        StopCause.Reason.ITSELF,
                        StopCause.Reason.REQUEUE,
                        StopCause.Reason.DRAIN)
                .filter(reason -> EventRecords.word(reason).equals(run.getStopReason()))
                .map(reason -> new Result.Stop(reason, run.getStopTime()))
                .findFirst()
                .orElse(null);
    }

    /** Null if the pool is to have its default. */
    public static @Nullable Long stopCost(PoolOpening request) {
        Long cost = request.getStopCost();
        return cost == null ? null : valid(() -> Limits.checkStopCost(cost));
    }

    public static @Nullable String fault(WorkerFault report) {
        String fault = report.getFault();
        return fault == null
                ? null
                : fault.substring(
                        0, fault.offsetByCodePoints(0, Math.min(FAULT_CHARS, fault.codePointCount(0, fault.length()))));
    }

    /** The pool's shares as they are to be. */
    public static Note.Shares shares(ShareChange change, Note.Shares before) {
        return valid(() -> PoolRecords.apply(change, before));
    }

    /** The pool's rules as they are to be. */
    public static Note.Rules rules(RulesChange change, Note.Rules before) {
        return valid(() -> PoolRecords.apply(change, before));
    }

    /** When the pause is to begin, in microseconds of Unix time, or 0 for now. */
    public static long start(PauseWorkers pause) {
        long from = pause.getAt() == null ? 0 : Math.max(0, JobRecords.micros(pause.getAt()));
        return valid(() -> new Note.Pause("any", pause.getReason(), pause.getBy(), from, false))
                .from();
    }

    public static long time(Tick tick) {
        if (tick.getTime() < 0 || tick.getTime() > Limits.RELEASE) {
            throw new Refusal(
                    Refusal.Reason.INVALID, "a tick's time must be from 0 to " + Quantities.format(Limits.RELEASE));
        }
        return tick.getTime();
    }

    public static PoolSettings settings(PoolOpening request) {
        boolean live = request.getMode() != Mode.REPLAY;
        Policy usual = live ? Policy.AUTO : Policy.PAPER;
        return valid(() -> new PoolSettings(
                live,
                request.getPolicy() == null ? usual : Policy.labelled(Text.excerpt(request.getPolicy())),
                request.getC() == null ? ReleaseFactor.TWO_THIRDS : ReleaseFactor.parse(request.getC()),
                requireNonNullElse(request.getLease(), PoolSettings.DEFAULT_LEASE),
                requireNonNullElse(request.getMaxJobs(), PoolSettings.DEFAULT_MAX_JOBS),
                requireNonNullElse(request.getOldestShare(), PoolSettings.DEFAULT_OLDEST_SHARE)));
    }

    public static List<MachineGroup> machines(PoolOpening request) {
        if (request.getMode() != Mode.REPLAY) {
            if (!request.getMachines().isEmpty()) {
                throw new Refusal(Refusal.Reason.WRONG_MODE, "a live pool gets its machines from workers");
            }
            return List.of();
        }
        return valid(() -> MachineGroup.checkPool(
                request.getMachines().stream().map(Translator::group).toList()));
    }

    private static MachineGroup group(WorkerGroup group) {
        return (group.getSlots() == null
                        ? new MachineGroup(group.getMachineClass(), group.getCount())
                        : MachineGroup.ofWorkers(group.getMachineClass(), group.getCount(), group.getSlots()))
                .with(Resources.of(ResourceRecords.join(group.getMemory(), group.getGpus(), group.getResources())));
    }

    private static <T> T valid(Supplier<T> translation) {
        try {
            return translation.get();
        } catch (IllegalArgumentException e) {
            throw new Refusal(Refusal.Reason.INVALID, String.valueOf(e.getMessage()));
        }
    }
}
