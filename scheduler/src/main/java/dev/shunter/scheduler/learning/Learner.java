package dev.shunter.scheduler.learning;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Basis;
import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Note.ClassHistory;
import dev.shunter.scheduler.Note.Trend;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.Usage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Learns run times from the runs that have ended. It works on logarithms, so that a class is slower by a factor, and one
 * odd run does not swamp a mean. An estimate starts from the pool's usual run, and moves towards the owner's, the kind's,
 * and the kind's on that class, each as far as its runs warrant.
 *
 * <p>Two people's {@code python train.py} are different programs, so each owner's runs of a kind are kept apart. Another's
 * stand in only until the owner has one.
 */
public final class Learner {

    /** Before any run has ended: ten seconds. */
    private static final double GUESS = StrictMath.log(10e6);

    // How many of the last runs a mean leans to. A kind may change with its next commit, and a pool changes slowly.
    private static final int SHORT_MEMORY = 4;
    private static final int LONG_MEMORY = 32;

    /**
     * The rule wants a mean, which for log-normal times lies half the variance above the median. Half of that does better,
     * since the variance of a few runs is itself unsure, and a new kind should not be put off for long.
     */
    private static final double SKEW = 0.25;

    /** Whatever others' runs suggest, an estimate stays within a factor of 32 of the nearest that its owner has run. */
    private static final double REACH = StrictMath.log(32);

    /** A kind's own variance counts as much as the pool's once it rests on this many differences. */
    private static final int VARIANCE_DOUBT = 4;

    /** A run that has overrun on a new class is taken to need this many times as long as it has had. */
    private static final double MARGIN = 1.5;

    /** Until this many runs have shown how a class compares, those that are under way count too. */
    private static final int FEW = 4;

    private static final int RUNS_BEFORE_A_TRIAL = 2;

    /** A kind's first trial may cost this many of the pool's usual jobs. The more it has run, the more a better class would save, and the more it may cost. */
    private static final double TRIAL_BUDGET = 2;

    /** Five minutes may always be spent. */
    private static final double CHEAP_TRIAL = 300e6;

    /** A class that looks this many times slower than a kind's best gets no second trial. */
    private static final double HOPELESS = 4;

    private final NoteSink noteSink;
    private final Forecasts forecasts;
    private final Consumer<Forecast> onRevision;
    private final Supplier<Note> note = this::note;
    private final Map<String, Trend> slowness = new HashMap<>();
    private Trend runTimes = Trends.NONE;
    private Trend errors = Trends.NONE;
    private Trend sizes = Trends.NONE;
    private Trend unitTimes = Trends.NONE;

    /** The listener is told whenever a forecast's estimates have changed. */
    public Learner(NoteSink noteSink, Consumer<Forecast> onRevision) {
        this.noteSink = noteSink;
        this.forecasts = new Forecasts(noteSink);
        this.onRevision = onRevision;
    }

    public void restore(Note saved) {
        if (saved instanceof Note.History history) {
            forecasts.restore(history);
        } else if (saved instanceof Note.PoolHistory pool) {
            runTimes = pool.runTimes();
            sizes = pool.sizes();
            unitTimes = pool.unitTimes();
            errors = pool.errors();
            slowness.putAll(pool.slowness());
        }
    }

    /** Throws {@link Refusal} if the job would need one forecast too many. */
    public void checkRoomFor(Traits job) {
        Forecast known = forecasts.find(kindOf(job), ownerOf(job));
        if (known != null && known.users > 0) {
            return;
        } else if (forecasts.held() >= Limits.KINDS_IN_USE) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the pool's unfinished jobs with no times are of " + Limits.KINDS_IN_USE
                            + " kinds, which is the limit");
        } else if (job.needs().user() != null) {
            Limits.checkLeavesRoom(
                    forecasts.heldBy(ownerOf(job)), Limits.KINDS_IN_USE - forecasts.held() - 1, "kinds of job");
        }
    }

    /** The forecast for a job that has arrived with no times, brought up to date. It is kept until {@link #release}. */
    public Forecast hold(Traits job) {
        Forecast forecast = forecasts.use(kindOf(job), ownerOf(job), job.size());
        forecasts.hold(forecast);
        revise(forecast, job);
        return forecast;
    }

    /** The forecast for a job that was saved with no times. It is kept until {@link #release}. */
    public Forecast holdAgain(Traits job) {
        Forecast forecast = forecasts.find(kindOf(job), ownerOf(job));
        if (forecast == null) {
            // Format 3 kept one for all the owners of a kind.
            forecast = forecasts.use(kindOf(job), ownerOf(job), job.size());
            update(forecast, job);
        }
        forecasts.hold(forecast);
        return forecast;
    }

    /** What {@link #hold} would give, with nothing changed or kept. */
    public Forecast preview(Traits job) {
        Forecast known = forecasts.find(kindOf(job), ownerOf(job));
        Forecast copy =
                known == null ? Forecast.blank(kindOf(job), ownerOf(job), job.size()) : new Forecast(known.note());
        update(copy, job);
        return copy;
    }

    public void release(Forecast forecast) {
        forecasts.release(forecast);
        forecasts.forgetDownTo(Limits.KINDS_REMEMBERED);
    }

    /** Learns from a run that has ended. One that failed teaches no time, or a broken machine would look fast. */
    public void observe(Traits job, String machineClass, long runTime, Result result) {
        Result.Kind outcome = result.kind();
        if (outcome == Result.Kind.CANCELLED) {
            return;
        }
        Forecast forecast = forecasts.use(kindOf(job), ownerOf(job), job.size());
        double logTime = StrictMath.log((double) Math.max(1, runTime));
        double logUnit = job.size() == 1 ? logTime : logTime - StrictMath.log(job.size());
        if (slowness.size() < Limits.CLASSES_LEARNT) {
            slowness.putIfAbsent(machineClass, Trends.NONE);
        }
        boolean succeeded = outcome == Result.Kind.SUCCEEDED;
        if (succeeded
                && forecast.on(machineClass).succeeded() == 0
                && forecast.on(machineClass).unitTimes().count() > 0) {
            // What stood for it so far was only a lower bound.
            forecast.record(
                    machineClass, Trends.NONE, 0, forecast.on(machineClass).failed());
        }
        ClassHistory here = forecast.on(machineClass);
        // A run that timed out shows only that the time is longer.
        boolean tells = succeeded
                || (outcome == Result.Kind.TIMED_OUT && logUnit > median(forecast, machineClass, level(forecast, job)));
        Usage usage = result.usage();
        if (succeeded && usage != null) {
            forecast.use = Note.RecentUse.after(
                    forecast.use, job.needs(), usage, requireNonNullElse(result.runTime(), runTime));
        }
        if (tells) {
            learn(forecast, machineClass, logTime, logUnit);
        }
        if (slowness.containsKey(machineClass)) {
            forecast.record(
                    machineClass,
                    tells ? Trends.with(here.unitTimes(), logUnit, SHORT_MEMORY) : here.unitTimes(),
                    here.succeeded() + (succeeded ? 1 : 0),
                    here.failed() + (succeeded ? 0 : 1));
        }
        noteSink.changed(Note.PoolHistory.NAME, note);
        revise(forecast, job);
        forecasts.forgetDownTo(Limits.KINDS_REMEMBERED);
    }

    /** A run that goes on far longer than its kind takes elsewhere is the first sign of a slow class, and may be the only one for weeks. */
    public void observeSoFar(Forecast forecast, Traits job, String machineClass, long ran) {
        ClassHistory here = forecast.on(machineClass);
        if (here.succeeded() > 0
                || forecast.succeeded() == 0
                || (slowness.size() >= Limits.CLASSES_LEARNT && !slowness.containsKey(machineClass))) {
            return;
        }
        double logUnit = StrictMath.log(MARGIN * ran / job.size());
        if (logUnit > median(forecast, machineClass, level(forecast, job))) {
            Trend slower = slowness.getOrDefault(machineClass, Trends.NONE);
            slowness.put(
                    machineClass,
                    slower.count() >= FEW
                            ? slower
                            : new Trend(
                                    Math.max(1, slower.count()),
                                    (slower.mean() + logUnit - forecast.unitTimes.mean()) / 2,
                                    slower.variance()));
            forecast.record(machineClass, new Trend(1, logUnit, 0), 0, here.failed());
            forecasts.changed(forecast);
            noteSink.changed(Note.PoolHistory.NAME, note);
            revise(forecast, job);
        }
    }

    private void learn(Forecast forecast, String machineClass, double logTime, double logUnit) {
        long runsHere = forecast.on(machineClass).unitTimes().count();
        if (runsHere > 0) {
            errors = Trends.with(
                    errors, logUnit - forecast.on(machineClass).unitTimes().mean(), LONG_MEMORY);
        }
        // Only a kind that has run elsewhere tells how this class compares.
        if (forecast.unitTimes.count() > runsHere) {
            slowness.computeIfPresent(
                    machineClass,
                    (unused, trend) -> Trends.with(trend, logUnit - forecast.unitTimes.mean(), LONG_MEMORY));
        }
        double slower = slownessOf(machineClass);
        forecast.unitTimes = Trends.with(forecast.unitTimes, logUnit - slower, SHORT_MEMORY);
        runTimes = Trends.with(runTimes, logTime - slower, LONG_MEMORY);
        sizes = Trends.with(sizes, logTime - logUnit, LONG_MEMORY);
        unitTimes = Trends.with(unitTimes, logUnit - slower, LONG_MEMORY);
        Forecast owner = forecast.kind.isEmpty() ? forecast : forecasts.use("", forecast.owner, 1);
        owner.runTimes = Trends.with(owner.runTimes, logTime - slower, SHORT_MEMORY);
        forecasts.learnt(forecast);
    }

    private void revise(Forecast forecast, Traits job) {
        if (update(forecast, job)) {
            onRevision.accept(forecast);
        }
    }

    /** Returns whether an estimate has changed. */
    private boolean update(Forecast forecast, Traits job) {
        Forecast source = forecasts.sourceOf(forecast);
        double level = level(source, job);
        boolean changed = forecast.reviseOtherwise(bounded(level + skew(source, Trends.NONE), forecast, Trends.NONE));
        for (String machineClass : slowness.keySet()) {
            double estimate = median(source, machineClass, level)
                    + skew(source, source.on(machineClass).unitTimes());
            changed |= forecast.revise(
                    machineClass,
                    bounded(estimate, forecast, forecast.on(machineClass).unitTimes()));
        }
        return changed;
    }

    /** Keeps an estimate that other owners have a part in near its own owner's runs: on the class, of the kind, or of any kind. */
    private double bounded(double estimate, Forecast forecast, Trend onClass) {
        Trend owner = runsOf(forecast.owner);
        if (owner.count() == runTimes.count()) {
            return estimate;
        }
        Trend own = onClass.count() > 0 ? onClass : forecast.unitTimes;
        double run = owner.count() > 0 ? owner.mean() : runTimes.mean();
        return withinReach(own.count() > 0 ? own.mean() : run - StrictMath.log(forecast.usualSize), estimate);
    }

    private static double withinReach(double anchor, double estimate) {
        return Math.max(anchor - REACH, Math.min(anchor + REACH, estimate));
    }

    /** The logarithm of the time for a unit of size, on a class that is neither fast nor slow. */
    private double level(Forecast forecast, Traits job) {

        if (forecast.unitTimes.count() > 0) {
            return forecast.unitTimes.mean();
        }

        double run = runTimes.count() == 0 ? GUESS : runTimes.mean();
        Trend owner = runsOfOwner(job);
        // Nothing says what a new kind's unit is, so its first job is taken for a usual one of that size.
        return Trends.towards(run + sizeEffect(forecast.usualSize), owner.mean(), owner.count())
                - StrictMath.log(forecast.usualSize);
    }

    /** How much longer than usual a job of this size takes, as far as sizes have told across the pool's kinds. */
    private double sizeEffect(double size) {
        double covariance = (runTimes.variance() + sizes.variance() - unitTimes.variance()) / 2;
        double slope = sizes.variance() < 1e-6 ? 0 : Math.max(0, Math.min(1, covariance / sizes.variance()));
        double reach = 3 * Math.sqrt(sizes.variance());
        return slope * Math.max(-reach, Math.min(reach, StrictMath.log(size) - sizes.mean()));
    }

    private double median(Forecast forecast, String machineClass, double level) {
        Trend here = forecast.on(machineClass).unitTimes();
        return Trends.towards(level + slownessOf(machineClass), here.mean(), here.count());
    }

    /** From the median towards the mean. */
    private double skew(Forecast forecast, Trend here) {
        if (forecast.unitTimes.count() == 0) {
            return SKEW * Math.min(runTimes.variance(), unitTimes.variance());
        }
        double usual = errors.variance() / 2;
        Trend own = here.count() > 1 ? here : forecast.unitTimes;
        return (usual + (own.variance() - usual) * (own.count() - 1) / (own.count() - 1 + VARIANCE_DOUBT)) * SKEW;
    }

    private double slownessOf(String machineClass) {
        Trend trend = slowness.getOrDefault(machineClass, Trends.NONE);
        return withinReach(0, Trends.towards(0, trend.mean(), trend.count()));
    }

    /** Jobs with no owner may be anybody's, so their runs say no more than the pool's. */
    private Trend runsOfOwner(Traits job) {
        return job.owner() == null ? Trends.NONE : runsOf(job.owner());
    }

    private Trend runsOf(String owner) {
        Forecast forecast = forecasts.find("", owner);
        return forecast == null ? Trends.NONE : forecast.runTimes;
    }

    /**
     * The class, of these, that the kind's next job should try though another looks faster, or null. Each is tried once the
     * kind has run twice. One that is not far behind is tried again ever more rarely, in case its runs were unlucky.
     *
     * @param cost of a trial on a class: its expected time, times its width over the usual one
     */
    public @Nullable String classToTry(Forecast forecast, List<String> classes, ToDoubleFunction<String> cost) {
        long runs = forecast.unitTimes.count();
        if (forecast.trials > 0 || runs < RUNS_BEFORE_A_TRIAL || classes.size() < 2) {
            return null;
        }
        double budget = Math.max(
                CHEAP_TRIAL, StrictMath.exp(runTimes.mean()) * TRIAL_BUDGET * (double) runs / RUNS_BEFORE_A_TRIAL);
        double best = classes.stream().mapToDouble(forecast::unit).min().orElseThrow();
        for (String machineClass : classes) {
            ClassHistory there = forecast.on(machineClass);
            long tries = there.succeeded() + there.failed();
            double unit = forecast.unit(machineClass);
            boolean told = slowness.size() < Limits.CLASSES_LEARNT || slowness.containsKey(machineClass);
            if (told
                    && cost.applyAsDouble(machineClass) <= budget
                    && (tries == 0
                            || (there.failed() == 0
                                    && unit > best
                                    && unit < HOPELESS * best
                                    && runs / tries >= 30 * tries))) {
                return machineClass;
            }
        }
        return null;
    }

    /** A trial was stopped before its end. It teaches no time, and is not made again. */
    public void gaveUpTrial(Forecast forecast, String machineClass) {
        if (slowness.size() < Limits.CLASSES_LEARNT) {
            slowness.putIfAbsent(machineClass, Trends.NONE);
            noteSink.changed(Note.PoolHistory.NAME, note);
        }
        if (slowness.containsKey(machineClass)) {
            ClassHistory here = forecast.on(machineClass);
            forecast.record(machineClass, here.unitTimes(), here.succeeded(), here.failed() + 1);
            forecasts.changed(forecast);
        }
    }

    /** A kind has one trial at a time. */
    public void countTrial(Forecast forecast, int sign) {
        forecast.trials += sign;
    }

    public Basis basis(Forecast forecast, Traits job, String machineClass) {
        Forecast source = forecasts.sourceOf(forecast);
        ClassHistory here = source.on(machineClass);
        if (here.unitTimes().count() > 0) {
            return new Basis(Basis.Source.KIND_ON_CLASS, here.succeeded());
        }
        if (source.unitTimes.count() > 0) {
            return new Basis(Basis.Source.KIND, source.succeeded());
        }
        long ofOwner = runsOfOwner(job).count();
        if (ofOwner > 0) {
            return new Basis(Basis.Source.OWNER, ofOwner);
        }
        return new Basis(runTimes.count() > 0 ? Basis.Source.POOL : Basis.Source.GUESS, runTimes.count());
    }

    public List<LearntEstimate> estimates() {
        return forecasts.all();
    }

    public List<LearntEstimate> takeRevisedEstimates() {
        return forecasts.takeNews();
    }

    /** For a pool that closes, and so has no unfinished job. */
    public void forgetAll() {
        forecasts.forgetDownTo(0);
    }

    private Note note() {
        return new Note.PoolHistory(runTimes, sizes, unitTimes, errors, Map.copyOf(slowness));
    }

    private static String kindOf(Traits job) {
        return requireNonNullElse(job.kind(), "");
    }

    private static String ownerOf(Traits job) {
        return requireNonNullElse(job.owner(), "");
    }
}
