package dev.shunter.client;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Text;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The scheduler's job to and from the record that submits it. The router and the senders thus refuse the same jobs. */
public final class JobRecords {
    private JobRecords() {}

    /** For a replay pool. */
    public static SubmitJob toRecord(String pool, Job job) {
        Map<String, Long> expected = new LinkedHashMap<>();
        Map<String, Long> actual = new LinkedHashMap<>();
        RunTimes times = job.times();
        for (int i = 0; i < times.classes().size(); i++) {
            if (times.expected(i) != RunTimes.CANNOT_RUN) {
                expected.put(times.classes().get(i), times.expected(i));
            }
            if (times.actual(i) != times.expected(i)) {
                actual.put(times.classes().get(i), times.actual(i));
            }
        }
        return new SubmitJob(
                pool, job.id(), job.release(), job.weight(), expected, actual, job.scv(), List.of(), 0, null);
    }

    /** With this id and release, which the record may lack. Throws {@link IllegalArgumentException} if it is invalid. */
    public static Job toJob(SubmitJob record, String id, long release, ClassLists classLists) {
        Long timeLimit = record.getTimeLimit();
        if (timeLimit != null && timeLimit == 0) {
            throw new IllegalArgumentException("the time limit must be above 0; leave it out for none");
        }
        Launch launch = record.getArgs().isEmpty() && record.getRetries() == 0 && timeLimit == null
                ? Launch.PLAIN
                : new Launch(record.getArgs(), record.getRetries(), timeLimit == null ? 0 : timeLimit);
        return new Job(id, release, record.getWeight(), times(record, classLists), record.getScv(), launch);
    }

    private static RunTimes times(SubmitJob record, ClassLists classLists) {
        String[] names = record.getTime().keySet().toArray(new String[0]);
        Arrays.sort(names);
        List<String> classes = classLists.share(Arrays.asList(names));
        for (String name : record.getActual().keySet()) {
            if (!record.getTime().containsKey(name)) {
                throw new IllegalArgumentException(
                        "the time on '" + Text.excerpt(name) + "' is an actual one with no expected one");
            }
        }
        long[] expected = new long[names.length];
        long[] actual = new long[names.length];
        for (int i = 0; i < names.length; i++) {
            Long time = requireNonNull(record.getTime().get(names[i]));
            expected[i] = time;
            actual[i] = record.getActual().getOrDefault(names[i], time);
            if (expected[i] < 0 || actual[i] < 0) {
                throw new IllegalArgumentException("the time on '" + names[i] + "' is negative");
            }
        }
        return new RunTimes(classes, expected, actual);
    }
}
