package dev.shunter.scheduler.simulation;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.learning.Forecast;
import dev.shunter.scheduler.learning.Learner;
import java.util.HashMap;
import java.util.Map;

/** The times that a baseline goes by: the trace's own, or else those that a pool would learn from the baseline's runs. */
final class Guesses {
    private final Workload workload;
    private final Learner learner = new Learner((name, note) -> {}, forecast -> {});

    /** For the unfinished jobs that give no times. */
    private final Map<Integer, Forecast> forecasts = new HashMap<>();

    Guesses(Workload workload) {
        this.workload = workload;
    }

    void arrived(int job) {
        if (workload.hasUnknownTimes() && !workload.job(job).times().isKnown()) {
            forecasts.put(job, learner.hold(workload.traits(job)));
        }
    }

    boolean isLearnt(int job) {
        return forecasts.containsKey(job);
    }

    /** The latest for an unfinished job on one group of machines, or {@link RunTimes#CANNOT_RUN}. */
    long of(int job, int group) {
        long time = workload.expected(job, group);
        return time == RunTimes.UNKNOWN
                ? requireNonNull(forecasts.get(job))
                        .time(classOf(group), workload.traits(job).size())
                : time;
    }

    void ended(int job, int group) {
        if (workload.hasUnknownTimes()) {
            learner.observe(
                    workload.traits(job),
                    classOf(group),
                    workload.actual(job, group),
                    Result.of(Result.Kind.SUCCEEDED));
        }
        Forecast forecast = forecasts.remove(job);
        if (forecast != null) {
            learner.release(forecast);
        }
    }

    private String classOf(int group) {
        return workload.machines().get(group).machineClass();
    }
}
