package dev.shunter.client;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** The scheduler's job to and from the record that submits it. The router and the senders thus refuse the same jobs. */
public final class JobRecords {
    private JobRecords() {}

    /** For a replay pool, and a job with times for named classes. */
    public static SpecificRecordBase toRecord(String pool, Job job) {
        JobRequest request = toRequest(pool, job);
        request.setRelease(job.release());
        return oldestForm(request);
    }

    /** What would submit the same job to a live pool. */
    public static JobRequest toRequest(String pool, Job job) {
        Map<String, Long> expected = new LinkedHashMap<>();
        Map<String, Long> actual = new LinkedHashMap<>();
        RunTimes times = job.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) > 0) {
                expected.put(times.classes().get(i), times.expected(i));
            }
            if (times.actual(i) != times.expected(i)) {
                actual.put(times.classes().get(i), times.actual(i));
            }
        }
        Traits traits = job.traits();
        Launch launch = job.launch();
        return new JobRequest(
                pool,
                job.id(),
                null,
                job.weight(),
                expected,
                times.otherwise() > 0 ? times.otherwise() : null,
                actual,
                job.scv(),
                launch.arguments(),
                launch.retries(),
                launch.timeLimit() == 0 ? null : launch.timeLimit(),
                traits.kind(),
                traits.size(),
                traits.owner(),
                traits.slots(),
                times.isKnown() ? List.of() : times.classes(),
                launch.maxLostWorkers(),
                job.ties().array(),
                job.ties().arraySize(),
                job.ties().after(),
                null);
    }

    /** The same job as the record that release 1 knows, if that can say it, so that any router takes it. */
    public static SpecificRecordBase oldestForm(JobRequest job) {
        boolean fits = !job.getTime().isEmpty()
                && job.getAnyTime() == null
                && job.getKind() == null
                && job.getSize() == 1
                && job.getOwner() == null
                && job.getSlots() == 1
                && job.getClasses().isEmpty()
                && job.getArray() == null
                && job.getArraySize() == 0
                && job.getAfter().isEmpty()
                && job.getRerunOf() == null
                && job.getMaxLostWorkers() == Launch.DEFAULT_MAX_LOST_WORKERS;
        return !fits
                ? job
                : new SubmitJob(
                        job.getPool(),
                        job.getJob(),
                        job.getRelease(),
                        job.getWeight(),
                        job.getTime(),
                        job.getActual(),
                        job.getScv(),
                        job.getArgs(),
                        job.getRetries(),
                        job.getTimeLimit());
    }

    /** Null if the record submits no job. Throws {@link IllegalArgumentException} for a {@link SubmitJob} with no time. */
    public static @Nullable JobRequest request(SpecificRecordBase record) {
        if (!(record instanceof SubmitJob job)) {
            return record instanceof JobRequest request ? request : null;
        }
        if (job.getTime().isEmpty()) {
            throw new IllegalArgumentException("the job has no expected time for any class");
        }
        return new JobRequest(
                job.getPool(),
                job.getJob(),
                job.getRelease(),
                job.getWeight(),
                job.getTime(),
                null,
                job.getActual(),
                job.getScv(),
                job.getArgs(),
                job.getRetries(),
                job.getTimeLimit(),
                null,
                1.0,
                null,
                1,
                List.of(),
                Launch.DEFAULT_MAX_LOST_WORKERS,
                null,
                0,
                List.of(),
                null);
    }

    /** With this id and release, which the record may lack. Throws {@link IllegalArgumentException} if it is invalid. */
    public static Job toJob(JobRequest record, String id, long release, ClassLists classLists) {
        Long timeLimit = record.getTimeLimit();
        if (timeLimit != null && timeLimit == 0) {
            throw new IllegalArgumentException("the time limit must be above 0; leave it out for none");
        }
        Launch launch = record.getArgs().isEmpty()
                        && record.getRetries() == 0
                        && timeLimit == null
                        && record.getMaxLostWorkers() == Launch.DEFAULT_MAX_LOST_WORKERS
                ? Launch.PLAIN
                : new Launch(
                        record.getArgs(),
                        record.getRetries(),
                        timeLimit == null ? 0 : timeLimit,
                        record.getMaxLostWorkers());
        Traits traits = new Traits(record.getKind(), record.getSize(), record.getOwner(), record.getSlots());
        return new Job(
                id,
                release,
                record.getWeight(),
                times(record, classLists),
                record.getScv(),
                launch,
                classLists.share(traits),
                classLists.share(new Ties(record.getArray(), record.getArraySize(), record.getAfter())));
    }

    private static RunTimes times(JobRequest record, ClassLists classLists) {
        Long anyTime = record.getAnyTime();
        Map<String, Long> actual = record.getActual();
        List<String> named = record.getClasses();
        if (!named.isEmpty() && !record.getTime().isEmpty()) {
            throw new IllegalArgumentException(
                    "a time for each class says which classes can run the job, so leave the classes out");
        }
        if (anyTime == null && record.getTime().isEmpty()) {
            if (actual.isEmpty()) {
                return RunTimes.unknown(sorted(Set.copyOf(named), classLists));
            }
            Map<String, Long> allowed = new HashMap<>(actual);
            allowed.keySet().removeIf(name -> !named.isEmpty() && !named.contains(name));
            return byClass(allowed, Map.of(), classLists).hidden();
        }
        if (anyTime == null) {
            return byClass(record.getTime(), actual, classLists);
        }
        Map<String, Long> expected = new HashMap<>(record.getTime());
        (named.isEmpty() ? actual.keySet() : named).forEach(name -> expected.putIfAbsent(name, anyTime));
        if (expected.isEmpty()) {
            return RunTimes.onAnyClass(anyTime);
        }
        RunTimes times = byClass(expected, actual, classLists);
        return named.isEmpty() ? times.orOnAnyOtherClass(anyTime) : times;
    }

    private static List<String> sorted(Set<String> classes, ClassLists classLists) {
        String[] names = classes.toArray(new String[0]);
        Arrays.sort(names);
        return classLists.share(Arrays.asList(names));
    }

    private static RunTimes byClass(Map<String, Long> times, Map<String, Long> real, ClassLists classLists) {
        List<String> classes = sorted(times.keySet(), classLists);
        for (String name : real.keySet()) {
            if (!times.containsKey(name)) {
                throw new IllegalArgumentException(
                        "the time on '" + Text.excerpt(name) + "' is an actual one with no expected one");
            }
        }
        long[] expected = new long[classes.size()];
        long[] actual = new long[classes.size()];
        for (int i = 0; i < expected.length; i++) {
            Long time = requireNonNull(times.get(classes.get(i)));
            expected[i] = time;
            actual[i] = real.getOrDefault(classes.get(i), time);
            if (expected[i] < 0 || actual[i] < 0) {
                throw new IllegalArgumentException("the time on '" + classes.get(i) + "' is negative");
            }
        }
        return new RunTimes(classes, expected, actual);
    }
}
