package dev.shunter.records;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.launch.LaunchSettings;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.scheduler.Update;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.JobUpdate;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The scheduler's job to and from the record that submits it. The router and the senders thus refuse the same jobs. */
public final class JobRecords {
    // The changes that a JobChange can name.
    public static final String CANCEL = "cancel";
    public static final String REQUEUE = "requeue";
    public static final String REWEIGHT = "reweight";
    public static final String UPDATE = "update";
    public static final String SIGNAL = "signal";

    private static final JobSubmission DEFAULTS = new JobSubmission();

    static {
        for (Schema.Field field : DEFAULTS.getSchema().getFields()) {
            DEFAULTS.put(field.pos(), defaultOf(field));
        }
    }

    private JobRecords() {}

    private static @Nullable Object defaultOf(Schema.Field field) {
        return switch (field.schema().getType()) {
            case ARRAY -> List.of();
            case MAP -> Map.of();
            case UNION -> null;
            default -> field.defaultVal();
        };
    }

    /** The fields that came after release 3 and are not at their defaults, by name. */
    public static Map<String, Object> laterFields(JobSubmission job) {
        Map<String, Object> later = new TreeMap<>();
        List<Schema.Field> fields = job.getSchema().getFields();
        for (Schema.Field field : fields.subList(Codec.REQUEST_FIELDS, fields.size())) {
            if (!isDefault(job, field)) {
                later.put(field.name(), job.get(field.pos()));
            }
        }
        return later;
    }

    /** The short form that a job's status has a field for, or null if that cannot say all of the job. */
    static @Nullable JobRequest asRequest(JobSubmission job) {
        JobRequest request = new JobRequest();
        for (Schema.Field field : job.getSchema().getFields()) {
            Schema.Field shared = request.getSchema().getField(field.name());
            if (shared != null) {
                request.put(shared.pos(), job.get(field.pos()));
            } else if (!isDefault(job, field)) {
                return null;
            }
        }
        return request;
    }

    private static boolean isDefault(JobSubmission job, Schema.Field field) {
        return Objects.equals(job.get(field.pos()), DEFAULTS.get(field.pos()));
    }

    /** With every field at its default. Avro's builder takes many times as long. */
    public static JobSubmission blank() {
        return copy(DEFAULTS);
    }

    /** It shares the original's lists and maps. */
    public static JobSubmission copy(JobSubmission original) {
        JobSubmission copy = new JobSubmission();
        for (int field = original.getSchema().getFields().size() - 1; field >= 0; field--) {
            copy.put(field, original.get(field));
        }
        return copy;
    }

    /** For a replay pool, and a job with times for named classes. */
    public static JobSubmission toReplay(String pool, Job job) {
        JobSubmission record = toSubmission(pool, job);
        record.setRelease(job.release());
        return record;
    }

    /** What would submit the same job to a live pool. */
    public static JobSubmission toSubmission(String pool, Job job) {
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
        JobLaunch launch = job.launch();
        JobSubmission record = blank();
        record.setPool(pool);
        record.setJob(job.id());
        write(job.traits(), record);
        record.setClasses(times.isKnown() ? List.of() : times.classes());
        record.setWeight(job.weight());
        record.setTime(expected);
        record.setAnyTime(times.otherwise() > 0 ? times.otherwise() : null);
        record.setActual(actual);
        record.setScv(job.scv());

        write(job.ties(), record);
        record.setRetries(launch.retries());
        record.setTimeLimit(launch.timeLimit() == 0 ? null : launch.timeLimit());
        record.setMaxLostWorkers(launch.maxLostWorkers());
        record.setArgs(launch.arguments());
        record.setLaunch(launch.sortedSettings());
        return record;
    }

    public static void write(JobNeeds needs, JobSubmission record) {
        record.setSlots(needs.slots());
        if (needs.choosesWorkers()) {
            record.setOn(needs.workers().on().stream().sorted().toList());
            record.setNotOn(needs.workers().notOn().stream().sorted().toList());
        }
        record.setMemory(needs.resources().amountOf(Resources.MEMORY));
        record.setGpus(ResourceRecords.gpus(needs.resources()));
        record.setResources(ResourceRecords.others(needs.resources()));
    }

    public static void write(Traits traits, JobSubmission record) {
        write(traits.needs(), record);
        record.setKind(traits.kind());
        record.setSize(traits.size());
        record.setOwner(traits.owner());
        record.setResumable(traits.resumable());
    }

    public static void write(Ties ties, JobSubmission record) {
        record.setArray(ties.array());
        record.setArraySize(ties.arraySize());
        record.setThrottle(ties.throttle());
        record.setHold(ties.hold());
        record.setBegin(ties.begin() == 0 ? null : Instant.ofEpochMilli(ties.begin() / 1000));
        record.setSingleton(ties.singleton());
        if (!ties.after().isEmpty()) {
            record.setAfter(
                    ties.sharedAfter().stream().filter(ties::needsSuccessOf).toList());
            record.setAfterAny(
                    ties.after().stream().filter(ties.afterAny()::contains).toList());
            record.setAfterFailure(
                    ties.after().stream().filter(ties.afterFailure()::contains).toList());
            record.setAfterStart(
                    ties.after().stream().filter(ties.afterStart()::contains).toList());
            record.setAfterTask(ties.afterTask().stream().sorted().toList());
        }
    }

    /** The slots, resources and workers that it asks for. Throws {@link IllegalArgumentException} if they are invalid. */
    public static JobNeeds needs(JobSubmission job) {
        return JobNeeds.of(job.getSlots()).with(ResourceRecords.of(job)).with(workers(job));
    }

    private static WorkerNames workers(JobSubmission job) {
        return WorkerNames.of(job.getOn(), job.getNotOn());
    }

    /** All that the job comes after, however those are to end. */
    public static List<String> afterAll(JobSubmission job) {
        return job.getAfterAny().isEmpty()
                        && job.getAfterFailure().isEmpty()
                        && job.getAfterStart().isEmpty()
                        && job.getAfterTask().isEmpty()
                ? job.getAfter()
                : Stream.of(
                                job.getAfter(),
                                job.getAfterAny(),
                                job.getAfterFailure(),
                                job.getAfterStart(),
                                counterparts(job))
                        .flatMap(List::stream)
                        .toList();
    }

    /** The jobs with this one's number, in the arrays that it comes after task by task. */
    public static List<String> counterparts(JobSubmission job) {
        String id = requireNonNullElse(job.getJob(), "");
        return job.getAfterTask().stream()
                .sorted()
                .map(array -> array + "." + id.substring(id.lastIndexOf('.') + 1))
                .toList();
    }

    /** Throws {@link IllegalArgumentException} if it is invalid. */
    public static Ties ties(JobSubmission job) {
        Ties ties = new Ties(
                job.getArray(),
                job.getArraySize(),
                afterAll(job),
                Set.copyOf(job.getAfterAny()),
                Set.copyOf(job.getAfterFailure()),
                Set.copyOf(job.getAfterStart()),
                Set.copyOf(job.getAfterTask()),
                job.getSingleton(),
                job.getThrottle(),
                job.getHold(),
                job.getBegin() == null ? 0 : micros(job.getBegin()));
        if (!ties.afterTask().isEmpty() && job.getArray() == null) {
            throw new IllegalArgumentException("only an array can come after another task by task");
        }
        List<String> shared = ties.sharedAfter();
        Set<String> onSuccess = Set.copyOf(job.getAfter());
        for (String id : ties.after()) {
            long ways = Stream.of(onSuccess, ties.afterAny(), ties.afterFailure(), ties.afterStart())
                    .filter(ids -> ids.contains(id))
                    .count();
            if (ways > 1 || (ways == 1 && !ties.afterTask().isEmpty() && !shared.contains(id))) {
                throw new IllegalArgumentException(
                        "it is to come after '" + Text.excerpt(id) + "' in two ways; choose one");
            }
        }
        return ties;
    }

    /** Throws {@link IllegalArgumentException} if it is invalid. */
    public static Update toUpdate(JobUpdate update) {
        return new Update(
                update.getTimeLimit(),
                update.getRetries(),
                update.getSlots(),
                update.getClasses(),
                update.getThrottle(),
                update.getHold(),
                update.getBegin() == null ? null : micros(update.getBegin()),
                ResourceRecords.join(
                        update.getMemory(), update.getGpus(), requireNonNullElse(update.getResources(), Map.of())));
    }

    /** To the millisecond, as records hold it. A time that is too far off does not overflow. */
    public static long micros(Instant time) {
        return TimeUnit.MICROSECONDS.convert(Duration.between(Instant.EPOCH, time.truncatedTo(ChronoUnit.MILLIS)));
    }

    /** With this id and release, which the record may lack. Throws {@link IllegalArgumentException} if it is invalid. */
    public static Job toJob(JobSubmission record, String id, long release, Interner interner) {
        Long timeLimit = record.getTimeLimit();
        if (timeLimit != null && timeLimit == 0) {
            throw new IllegalArgumentException("the time limit must be above 0; leave it out for the pool's default");
        }
        if (record.getUpdate() != null && record.getRerunOf() == null) {
            throw new IllegalArgumentException("only a rerun can have an update");
        }
        JobLaunch launch = interner.share(new JobLaunch(
                interner.shareWords(record.getArgs()),
                record.getRetries(),
                timeLimit == null ? 0 : timeLimit,
                record.getMaxLostWorkers(),
                interner.share(record.getLaunch())));
        Traits traits = new Traits(
                record.getKind(),
                record.getSize(),
                record.getOwner(),
                new LaunchSettings(launch.settings())
                        .needs(record.getSlots(), record.getResumable() && record.getRelease() == null)
                        .with(ResourceRecords.of(record))
                        .with(workers(record)),
                record.getResumable());
        return new Job(
                id,
                release,
                record.getWeight(),
                times(record, interner),
                record.getScv(),
                launch,
                interner.share(traits),
                interner.share(ties(record)));
    }

    private static RunTimes times(JobSubmission record, Interner interner) {
        Long anyTime = record.getAnyTime();
        Map<String, Long> actual = record.getActual();
        List<String> named = record.getClasses();
        if (!named.isEmpty() && !record.getTime().isEmpty()) {
            throw new IllegalArgumentException(
                    "a time for each class says which classes can run the job, so leave the classes out");
        }
        if (anyTime == null && record.getTime().isEmpty()) {
            if (actual.isEmpty()) {
                return RunTimes.unknown(sorted(Set.copyOf(named), interner));
            }
            Map<String, Long> allowed = new HashMap<>(actual);
            allowed.keySet().removeIf(name -> !named.isEmpty() && !named.contains(name));
            return byClass(allowed, Map.of(), interner).hidden();
        }
        if (anyTime == null) {
            return byClass(record.getTime(), actual, interner);
        }
        Map<String, Long> expected = new HashMap<>(record.getTime());
        (named.isEmpty() ? actual.keySet() : named).forEach(name -> expected.putIfAbsent(name, anyTime));
        if (expected.isEmpty()) {
            return RunTimes.onAnyClass(anyTime);
        }
        RunTimes times = byClass(expected, actual, interner);
        return named.isEmpty() ? times.orOnAnyOtherClass(anyTime) : times;
    }

    private static List<String> sorted(Set<String> classes, Interner interner) {
        String[] names = classes.toArray(new String[0]);
        Arrays.sort(names);
        return interner.share(Arrays.asList(names));
    }

    /** Throws {@link IllegalArgumentException}. */
    public static RunTimes byClass(Map<String, Long> times, Map<String, Long> real, Interner interner) {
        List<String> classes = sorted(times.keySet(), interner);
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
