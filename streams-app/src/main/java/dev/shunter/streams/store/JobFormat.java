package dev.shunter.streams.store;

import dev.shunter.avro.AvroBinary;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.Interner;
import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Conditions;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.Needs;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Progress;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Setbacks;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.streams.legacy.Versions;
import dev.shunter.streams.state.StoredJob;
import dev.shunter.streams.state.StoredJob2;
import dev.shunter.streams.state.StoredJob3;
import dev.shunter.streams.state.StoredRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An unfinished job's entry. */
final class JobFormat {
    private static final AvroBinary<StoredJob> FIRST = new AvroBinary<>(StoredJob::new);
    private static final AvroBinary<StoredJob2> SECOND = new AvroBinary<>(StoredJob2::new);
    private static final AvroBinary<StoredJob3> THIRD = new AvroBinary<>(StoredJob3::new);

    private JobFormat() {}

    static byte[] write(PoolStore.JobEntry entry) {
        Job job = entry.job();
        RunTimes times = job.times();
        Launch launch = job.launch();
        StoredJob base = new StoredJob(
                job.id(),
                job.release(),
                job.weight(),
                times.classes(),
                list(times, times::expected),
                times.isExact() ? List.of() : list(times, times::actual),
                job.scv(),
                launch.arguments(),
                launch.retries(),
                launch.timeLimit(),
                entry.stage().name(),
                entry.machine(),
                entry.time(),
                entry.attempt(),
                entry.failures());
        Traits traits = job.traits();
        PoolStore.Plan plan = entry.plan();
        byte version = Versions.of(entry);
        if (version == Versions.FIRST) {
            return StoreFormat.write(Versions.FIRST, FIRST, base);
        }
        RunTimes estimate = plan.estimate();
        StoredJob2 second = new StoredJob2(
                base,
                times.otherwise(),
                traits.kind(),
                traits.size(),
                traits.owner(),
                traits.slots(),
                estimate == null ? List.of() : estimate.classes(),
                estimate == null ? List.of() : list(estimate, estimate::expected),
                plan.trial(),
                plan.otherMachines(),
                plan.byAge(),
                launch.maxLostWorkers(),
                plan.setbacks().failedOn(),
                plan.setbacks().lostWorkers(),
                plan.setbacks().waitsFor(),
                job.ties().array(),
                job.ties().arraySize(),
                job.ties().after(),
                plan.awaits());
        return version == Versions.SECOND
                ? StoreFormat.write(version, SECOND, second)
                : StoreFormat.write(
                        version,
                        THIRD,
                        third(second, launch.sortedSettings(), job.ties().conditions(), traits, plan));
    }

    private static StoredJob3 third(
            StoredJob2 base, Map<String, String> launch, Conditions conditions, Traits traits, PoolStore.Plan plan) {
        HoldReason reason = plan.holdReason();
        return new StoredJob3(
                base,
                launch,
                conditions.afterAny().stream().sorted().toList(),
                conditions.afterFailure().stream().sorted().toList(),
                conditions.throttle(),
                conditions.hold(),
                conditions.begin(),
                reason == null ? null : reason.name(),
                traits.needs().resources().toMap(),
                plan.width(),
                plan.gpus(),
                traits.needs().abilities().stream().map(Ability::name).sorted().toList(),
                traits.resumable(),
                plan.progress().runs(),
                plan.progress().worked(),
                stored(plan.progress().current()),
                plan.promisedOn());
    }

    private static @Nullable StoredRun stored(Progress.@Nullable Current run) {
        if (run == null) {
            return null;
        }
        StopCause stop = run.stop();
        return new StoredRun(
                run.whole(),
                run.before(),
                run.safeUntil(),
                stop == null ? null : stop.reason().name(),
                stop == null ? null : stop.subject(),
                run.stoppedAt());
    }

    private static Progress progress(StoredJob3 job) {
        StoredRun run = job.getRun();
        Progress ended = job.getRuns() == 0 ? Progress.NONE : new Progress(job.getRuns(), job.getWorked(), null);
        return run == null
                ? ended
                : ended.with(new Progress.Current(
                        run.getWhole(),
                        run.getBefore(),
                        run.getSafeUntil(),
                        run.getStopReason() == null
                                ? null
                                : new StopCause(StopCause.Reason.valueOf(run.getStopReason()), run.getStopSubject()),
                        run.getStoppedAt()));
    }

    static PoolStore.JobEntry read(long arrival, byte[] value, Interner interner) {
        if (value[0] == Versions.FIRST) {
            return entry(
                    arrival,
                    StoreFormat.read(FIRST, value),
                    RunTimes.CANNOT_RUN,
                    Traits.PLAIN,
                    Ties.NONE,
                    PoolStore.Plan.NONE,
                    Launch.DEFAULT_MAX_LOST_WORKERS,
                    Map.of(),
                    interner);
        }
        StoredJob3 third = value[0] == Versions.SECOND
                ? third(StoreFormat.read(SECOND, value), Map.of(), Conditions.NONE, Traits.PLAIN, PoolStore.Plan.NONE)
                : StoreFormat.read(THIRD, value);
        StoredJob2 j = third.getBase();
        Setbacks setbacks = new Setbacks(j.getFailedOn(), j.getLostWorkers(), j.getWaitsFor());
        Conditions conditions = new Conditions(
                Set.copyOf(third.getAfterAny()),
                Set.copyOf(third.getAfterFailure()),
                third.getThrottle(),
                third.getHold(),
                third.getBegin());
        Ties ties = interner.share(new Ties(j.getArray(), j.getArraySize(), j.getAfter(), conditions));
        long[] estimates = array(j.getEstimates());
        RunTimes estimate = estimates.length == 0
                ? null
                : new RunTimes(interner.share(List.copyOf(j.getEstimatedClasses())), estimates, estimates);
        return entry(
                arrival,
                j.getBase(),
                j.getOtherwise(),
                interner.share(new Traits(
                        j.getKind(),
                        j.getSize(),
                        j.getOwner(),
                        new Needs(
                                j.getSlots(),
                                third.getAbilities().stream()
                                        .map(Ability::valueOf)
                                        .collect(Collectors.toSet()),
                                Resources.of(third.getResources()),
                                new LaunchSettings(third.getLaunch()).ordinaryUser()),
                        third.getResumable())),
                ties,
                new PoolStore.Plan(
                        estimate,
                        j.getTrial(),
                        List.copyOf(j.getOtherMachines()),
                        j.getByAge(),
                        setbacks.equals(Setbacks.NONE) ? Setbacks.NONE : setbacks,
                        j.getAwaits().equals(ties.after()) ? ties.after() : List.copyOf(j.getAwaits()),
                        third.getHoldReason() == null ? null : HoldReason.valueOf(third.getHoldReason()),
                        third.getWidth(),
                        List.copyOf(third.getGpus()),
                        progress(third),
                        third.getPromisedOn()),
                j.getMaxLostWorkers(),
                interner.share(third.getLaunch()),
                interner);
    }

    private static PoolStore.JobEntry entry(
            long arrival,
            StoredJob j,
            long otherwise,
            Traits traits,
            Ties ties,
            PoolStore.Plan plan,
            int maxLostWorkers,
            Map<String, String> settings,
            Interner interner) {
        Launch launch = new Launch(j.getArgs(), j.getRetries(), j.getTimeLimit(), maxLostWorkers, settings);
        Job job = new Job(
                j.getId(),
                j.getRelease(),
                j.getWeight(),
                times(j, otherwise, interner),
                j.getScv(),
                launch.equals(Launch.PLAIN) ? Launch.PLAIN : launch,
                traits,
                ties);
        return new PoolStore.JobEntry(
                arrival,
                job,
                PoolStore.Stage.valueOf(j.getStage()),
                j.getMachine(),
                j.getTime(),
                j.getAttempt(),
                j.getFailures(),
                plan);
    }

    private static RunTimes times(StoredJob j, long otherwise, Interner interner) {
        List<String> classes = interner.share(List.copyOf(j.getClasses()));
        long[] expected = array(j.getExpected());
        long[] actual = j.getActual().isEmpty() ? expected : array(j.getActual());
        if (otherwise == RunTimes.UNKNOWN || j.getExpected().contains(RunTimes.UNKNOWN)) {
            return j.getActual().isEmpty() ? RunTimes.unknown(classes) : new RunTimes(classes, actual, actual).hidden();
        }
        if (classes.isEmpty()) {
            return RunTimes.onAnyClass(otherwise);
        }
        RunTimes times = new RunTimes(classes, expected, actual);
        return otherwise == RunTimes.CANNOT_RUN ? times : times.orOnAnyOtherClass(otherwise);
    }

    private static List<Long> list(RunTimes times, IntToLongFunction time) {
        List<Long> list = new ArrayList<>();
        for (int i = 0; i < times.classes().size(); i++) {
            list.add(time.applyAsLong(i));
        }
        return list;
    }

    private static long[] array(List<Long> times) {
        return times.stream().mapToLong(Long::longValue).toArray();
    }
}
