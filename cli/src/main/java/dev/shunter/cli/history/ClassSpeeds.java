package dev.shunter.cli.history;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.pools.Estimate;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How much longer a job would have taken on another class, by the best evidence that there is. */
final class ClassSpeeds {
    /** The best first. */
    enum Evidence {
        GIVEN("the times that the job gave"),
        KIND("what the pool has learnt of the job's kind"),
        POOL("what it has learnt of other kinds"),
        NONE("nothing, so they are the same as the measured one");

        final String words;

        Evidence(String words) {
            this.words = words;
        }
    }

    record Ratio(double value, Evidence evidence) {}

    /** By kind and owner: the time for a size of 1 on each class where any has succeeded. */
    private final Map<String, Map<String, Double>> learnt = new HashMap<>();

    private final Map<List<String>, Ratio> usual = new HashMap<>();

    ClassSpeeds(List<Estimate> estimates) {
        estimates.forEach(estimate -> learnt.put(
                keyOf(estimate.kind(), estimate.owner()),
                estimate.classes().stream()
                        .filter(on -> on.runs() > 0 && on.secondsPerUnit() > 0)
                        .collect(Collectors.toMap(Estimate.OnClass::machineClass, Estimate.OnClass::secondsPerUnit))));
    }

    private static String keyOf(@Nullable String kind, @Nullable String owner) {
        return requireNonNullElse(kind, "") + '\n' + requireNonNullElse(owner, "");
    }

    /** Null if the job gave none for this class. */
    static @Nullable Duration givenTime(Scheduling job, String machineClass) {
        return job.timesByClass().getOrDefault(machineClass, job.time());
    }

    Ratio between(Scheduling job, String from, String to) {
        Duration there = givenTime(job, to);
        Duration here = givenTime(job, from);
        // One time for any class says nothing of how they differ.
        if (from.equals(to)
                || (there != null
                        && here != null
                        && !here.isZero()
                        && !job.timesByClass().isEmpty())) {
            return new Ratio(
                    there == null || here == null || from.equals(to)
                            ? 1
                            : Figures.inSeconds(there) / Figures.inSeconds(here),
                    Evidence.GIVEN);
        }
        double own = ratio(learnt.getOrDefault(keyOf(job.kind(), job.owner()), Map.of()), from, to);
        if (own > 0) {
            return new Ratio(own, Evidence.KIND);
        }
        return usual.computeIfAbsent(List.of(from, to), unused -> {
            OptionalDouble mean = learnt.values().stream()
                    .mapToDouble(times -> ratio(times, from, to))
                    .filter(each -> each > 0)
                    .map(Math::log)
                    .average();
            return new Ratio(Math.exp(mean.orElse(0)), mean.isPresent() ? Evidence.POOL : Evidence.NONE);
        });
    }

    /** 0 unless it has both. */
    private static double ratio(Map<String, Double> times, String from, String to) {
        return times.getOrDefault(to, 0.0) / times.getOrDefault(from, Double.POSITIVE_INFINITY);
    }
}
