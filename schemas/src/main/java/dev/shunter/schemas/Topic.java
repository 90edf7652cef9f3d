package dev.shunter.schemas;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecordBase;

/** The topics, and the records that each carries. Their names are a prefix, a dot, and the constant in lower case. */
public enum Topic {
    ARRIVALS(
            SubmitJob::new,
            CancelJob::new,
            OpenPool::new,
            ClosePool::new,
            Tick::new,
            Drain::new,
            JobRequest::new,
            PoolRequest::new,
            ResumeWorkers::new,
            ReweightJob::new,
            CancelJobs::new,
            JobSubmission::new,
            JobChange::new,
            ShareChange::new,
            PoolOpening::new,
            RulesChange::new,
            PauseWorkers::new,
            RemoveWorkers::new),
    REPORTS(
            Join::new,
            Heartbeat::new,
            Finished::new,
            Drain::new,
            Leave::new,
            RollCall::new,
            WorkerFault::new,
            WorkerJoin::new,
            GiveBack::new),
    ASSIGNMENTS(Assignment::new, Hold::new, Requeue::new, PoolChange::new),
    STARTS(Start::new, Stop::new, MachineChange::new, LimitChange::new, JobSignal::new, NextJob::new, Recall::new),
    COMPLETIONS(Completion::new),
    REJECTIONS(Rejection::new),
    STATUS(PoolStatus::new),
    ESTIMATES(KindEstimate::new),
    JOBS(JobStatus::new),
    LOGS(LogChunk::new),
    ENVIRONMENTS(Environment::new),
    /** Its records are empty. Their offsets in its first partition are the job numbers. */
    NUMBERS,
    /** The frames of streams, from clients to workers. They are no Avro. */
    INPUT,
    /** The frames of streams, from workers to clients. */
    OUTPUT;

    public static final String DEFAULT_PREFIX = "shunter";

    /** The topics that the router reads. */
    public static final List<Topic> INPUTS = List.of(ARRIVALS, REPORTS);

    /** The topics whose records share each pool's sequence numbers. */
    public static final List<Topic> EVENTS = List.of(ASSIGNMENTS, STARTS, COMPLETIONS, REJECTIONS);

    /** The topics that the router neither reads nor writes. */
    public static final Set<Topic> PAST_THE_ROUTER = Set.of(LOGS, NUMBERS, INPUT, OUTPUT);

    private static final Map<Class<?>, Topic> HOMES = new HashMap<>();

    static {
        for (Topic topic : values()) {
            topic.types.forEach(type -> HOMES.putIfAbsent(type.get().getClass(), topic));
        }
    }

    @SuppressWarnings("ImmutableEnumChecker") // An unmodifiable list of constructors.
    final List<Supplier<SpecificRecordBase>> types;

    @SafeVarargs
    @SuppressWarnings("varargs")
    Topic(Supplier<SpecificRecordBase>... types) {
        this.types = List.of(types);
    }

    /** The topic that a record belongs on. For {@link Drain}, which both input topics take, that is the arrivals. */
    public static Topic of(SpecificRecordBase record) {
        Topic home = HOMES.get(record.getClass());
        if (home == null) {
            throw new IllegalArgumentException(
                    "no topic carries " + record.getSchema().getName());
        }
        return home;
    }

    public String named(String prefix) {
        return prefix + "." + label();
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean isInput() {
        return this == ARRIVALS || this == REPORTS;
    }
}
