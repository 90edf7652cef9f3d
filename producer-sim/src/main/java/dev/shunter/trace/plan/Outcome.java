package dev.shunter.trace.plan;

import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Summary;
import dev.shunter.scheduler.simulation.Workload;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * How a fleet has served the jobs.
 *
 * @param utilisation the share of the time from the first release to the last completion for which its slots were busy
 * @param owners by name, with an empty one for the jobs that have none
 */
public record Outcome(
        MachineMix fleet,
        Service service,
        double utilisation,
        Map<String, Double> byClass,
        Map<String, Service> owners) {
    /** The figures of some jobs, in seconds, worked out as in a {@link Summary}. */
    public record Service(int jobs, double meanFlow, double medianWait, double p95Wait) {
        static Service of(Schedule schedule, int[] jobs) {
            Workload workload = schedule.workload();
            long[] waits = IntStream.of(jobs)
                    .mapToLong(job -> schedule.start(job) - workload.release(job))
                    .sorted()
                    .toArray();
            double weights = IntStream.of(jobs).mapToDouble(workload::weight).sum();
            double flows = IntStream.of(jobs)
                    .mapToDouble(
                            job -> (double) workload.weight(job) * (schedule.completion(job) - workload.release(job)))
                    .sum();
            return new Service(
                    jobs.length,
                    weights == 0 ? 0 : flows / weights / 1e6,
                    Summary.percentile(waits, 50),
                    Summary.percentile(waits, 95));
        }
    }

    static Outcome of(MachineMix fleet, Schedule schedule, Map<String, int[]> jobsByOwner) {
        Map<String, Double> byClass = Summary.of(schedule).utilisation();
        double busy = fleet.present().stream()
                .mapToDouble(part -> part.allSlots() * byClass.getOrDefault(part.name(), 0.0))
                .sum();
        Map<String, Service> owners = new LinkedHashMap<>();
        jobsByOwner.forEach((owner, jobs) -> owners.put(owner, Service.of(schedule, jobs)));
        return new Outcome(
                fleet,
                Service.of(
                        schedule, IntStream.range(0, schedule.workload().size()).toArray()),
                busy
                        / fleet.parts().stream()
                                .mapToInt(MachineMix.Part::allSlots)
                                .sum(),
                byClass,
                owners);
    }
}
