package dev.shunter.scheduler;

import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Workload;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded instances. Small whole numbers make the ties and coincidences in which mistakes hide. */
public final class Instances {
    public static final long SECOND = 1_000_000;

    private Instances() {}

    public static Workload random(long seed, int maxJobs, int maxPerClass, boolean exact) {
        Random random = new Random(seed);
        List<MachineGroup> machines = IntStream.range(0, 1 + random.nextInt(3))
                .mapToObj(i -> new MachineGroup("c" + i, 1 + random.nextInt(maxPerClass)))
                .toList();
        List<String> classes = machines.stream().map(MachineGroup::machineClass).toList();
        long[] scales = {1, 1, SECOND, 1_000_000_000_007L};
        long timeUnit = scales[random.nextInt(4)];
        long weightUnit = scales[random.nextInt(4)];
        int longest = random.nextBoolean() ? 6 : 300;
        int count = 1 + random.nextInt(maxJobs);
        int horizon = 1 + random.nextInt(1 + count * longest / (1 + random.nextInt(4 * maxPerClass)));
        List<Job> jobs = new ArrayList<>();
        for (int j = 0; j < count; j++) {
            long[] expected = new long[classes.size()];
            long[] actual = new long[classes.size()];
            int surely = random.nextInt(classes.size());
            for (int k = 0; k < classes.size(); k++) {
                boolean runs = k == surely || random.nextInt(4) > 0;
                expected[k] = runs ? random.nextInt(longest) * timeUnit : RunTimes.CANNOT_RUN;
                actual[k] = exact ? expected[k] : random.nextInt(2 * longest) * timeUnit;
            }
            jobs.add(new Job(
                    "j" + j,
                    random.nextInt(horizon) * timeUnit,
                    random.nextInt(6) * weightUnit,
                    new RunTimes(classes, expected, actual)));
        }
        return Workload.of(machines, jobs);
    }

    public static Job job(String id, long release, long weight, Object... classesAndSeconds) {
        Map<String, Long> times = new HashMap<>();
        for (int i = 0; i < classesAndSeconds.length; i += 2) {
            times.put((String) classesAndSeconds[i], ((Number) classesAndSeconds[i + 1]).longValue() * SECOND);
        }
        return new Job(id, release * SECOND, weight * SECOND, RunTimes.exactly(times));
    }

    public static List<MachineGroup> oneEach(String... classes) {
        return Stream.of(classes).map(name -> new MachineGroup(name, 1)).toList();
    }

    /** Each job's machine, start and completion, in microseconds. */
    public static List<String> rows(Schedule schedule) {
        return IntStream.range(0, schedule.workload().size())
                .mapToObj(j -> schedule.machineNames().get(schedule.machine(j)) + " " + schedule.start(j) + " "
                        + schedule.completion(j))
                .toList();
    }
}
