package dev.shunter.streams.records;

import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.Basis;
import dev.shunter.scheduler.Cost;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.HoldReason;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.CostParts;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.HoldDetails;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobSignal;
import dev.shunter.schemas.LaunchDetails;
import dev.shunter.schemas.LimitChange;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.MachineDetails;
import dev.shunter.schemas.NextJob;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Phase;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Recall;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.StopDetails;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** The scheduler's events as the records of the output topics. */
public final class EventRecords {
    private static final Map<Enum<?>, String> WORDS = new ConcurrentHashMap<>();

    private EventRecords() {}

    public static SpecificRecordBase of(String pool, PoolSettings settings, long sequence, long time, Event event) {
        if (event instanceof Event.Assigned e) {
            Cost runnerUp = e.runnerUp();
            return new Assignment(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.job().release(),
                    e.job().weight(),
                    e.cost().machine(),
                    word(e.occasion()),
                    e.earliestStart(),
                    parts(e.cost()),
                    runnerUp == null ? null : parts(runnerUp));
        }
        if (event instanceof Event.Started e) {
            Event.Run run = e.run();
            JobLaunch launch = e.job().launch();
            return new Start(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.job().release(),
                    e.job().weight(),
                    run.machine(),
                    run.machineClass(),
                    settings.live() ? run.worker() : null,
                    run.expectedTime(),
                    launch.arguments(),
                    launch.timeLimit() == 0 ? null : launch.timeLimit());
        }
        if (event instanceof Event.Completed e) {
            Completion completion = new Completion(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.job().release(),
                    e.job().weight(),
                    outcome(e.result()),
                    null,
                    null,
                    null,
                    null,
                    e.result().exitStatus(),
                    Reasons.outputOf(e));
            Event.Run run = e.run();
            if (run != null) {
                completion.setMachine(run.machine());
                completion.setMachineClass(run.machineClass());
                completion.setStart(run.start());
                completion.setExpectedTime(run.expectedTime());
            }
            return completion;
        }
        if (event instanceof Event.Held e) {
            return new Hold(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.job().release(),
                    e.job().weight(),
                    e.job().times().onlyClasses());
        }
        if (event instanceof Event.Requeued e) {
            Result result = e.result();
            return new Requeue(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.run().machine(),
                    e.run().machineClass(),
                    e.run().start(),
                    result == null ? null : outcome(result),
                    result == null ? null : result.exitStatus(),
                    result == null ? "" : result.output());
        }
        if (event instanceof Event.Stopped e) {
            return new Stop(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.run().machine(),
                    e.run().worker());
        }
        if (event instanceof Event.LimitChanged e) {
            long limit = e.job().launch().timeLimit();
            return new LimitChange(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.run().machine(),
                    e.run().worker(),
                    limit == 0 ? null : limit);
        }
        if (event instanceof Event.Signalled e) {
            return new JobSignal(
                    pool,
                    sequence,
                    time,
                    e.job().id(),
                    e.attempt(),
                    e.run().machine(),
                    e.run().worker(),
                    e.signal());
        }
        if (event instanceof Event.Handed e) {
            return new NextJob(pool, e.start().run().worker(), (Start) of(pool, settings, sequence, time, e.start()));
        }
        if (event instanceof Event.Recalled e) {
            return new Recall(pool, e.machine(), e.worker());
        }
        if (event instanceof Event.MachineChanged e) {
            return new MachineChange(
                    pool,
                    sequence,
                    time,
                    e.machine(),
                    e.machineClass(),
                    e.worker(),
                    word(e.change()),
                    settings.lease());
        }
        Event.PoolChanged e = (Event.PoolChanged) event;

        return new PoolChange(
                pool,
                sequence,
                time,
                Phase.valueOf(e.phase().name()),
                PoolRecords.settings(e.settings()),
                PoolRecords.counts(e.machines()));
    }

    /** What the event's record has no field for, or null if that is nothing. */
    public static @Nullable SpecificRecordBase details(Event event) {
        if (event instanceof Event.Assigned e) {
            return details(e.job(), null, e.basis(), null);
        } else if (event instanceof Event.Started e) {
            return details(e.job(), e.run(), e.basis(), null);
        } else if (event instanceof Event.Handed e) {
            return details(e.start());
        } else if (event instanceof Event.Completed e) {
            return details(e.job(), e.run(), null, null);
        } else if (event instanceof Event.Stopped e && e.cause() != null) {
            return allDetails(e.job(), e.run(), null, null);
        } else if (event instanceof Event.Signalled e) {
            return allDetails(e.job(), e.run(), null, null);
        } else if (event instanceof Event.LimitChanged e) {
            return allDetails(e.job(), e.run(), null, null);
        } else if (event instanceof Event.Requeued e) {
            if (e.setbacks().lostWorkers() == 0) {
                return details(e.job(), e.run(), null, null);
            }
            JobDetails details = allDetails(e.job(), e.run(), null, null);
            details.setLostWorkers(e.setbacks().lostWorkers());
            details.setWaitsFor(e.setbacks().waitsFor());
            return details;
        } else if (event instanceof Event.MachineChanged e && e.reason() != null) {
            return new MachineDetails(e.reason());
        } else if (event instanceof Event.Held e) {
            if (e.awaits().isEmpty()) {
                return details(e.job(), null, null, e.widest());
            }
            JobDetails details = allDetails(e.job(), null, null, null);
            details.setAwaits(e.awaits());
            details.setFailure(e.failure());
            return details;
        }
        return null;
    }

    /** What the details have no field for either, by the header's name. */
    public static Map<String, SpecificRecordBase> headers(Event event) {
        if (event instanceof Event.Handed e) {
            return headers(e.start());
        }
        Map<String, SpecificRecordBase> headers = ResourceHeaders.add(ownHeader(event), ResourceHeaders.of(event));
        StopDetails stop = StopHeaders.of(event);
        if (stop != null) {
            headers = new HashMap<>(headers);
            headers.put(Codec.STOP_HEADER, stop);
        }
        Map<String, String> labels = labelsOf(event);
        if (!labels.isEmpty()) {
            headers = new HashMap<>(headers);
            headers.put(Codec.LABELS_HEADER, new LaunchDetails(labels));
        }
        return headers;
    }

    /** An arrival is an assignment or a hold, and nothing marks a hold as the first. */
    private static Map<String, String> labelsOf(Event event) {
        boolean arrival = event instanceof Event.Held
                || (event instanceof Event.Assigned e && e.occasion() == Event.Occasion.ARRIVED);
        Map<String, String> settings =
                arrival ? ((Event.OfJob) event).job().launch().settings() : Map.of();
        return settings.isEmpty() ? Map.of() : new LaunchSettings(settings).labels();
    }

    private static Map<String, SpecificRecordBase> ownHeader(Event event) {
        if (event instanceof Event.Started e && !e.job().launch().settings().isEmpty()) {
            return Map.of(
                    Codec.LAUNCH_HEADER,
                    new LaunchDetails(new LaunchSettings(e.job().launch().settings()).forWorker()));
        } else if (event instanceof Event.Held e && e.reason() != null) {
            Ties ties = e.job().ties();
            return Map.of(
                    Codec.HOLD_HEADER,
                    new HoldDetails(
                            word(e.reason()),
                            e.reason() == HoldReason.BEGIN ? Instant.ofEpochMilli(ties.begin() / 1000) : null,
                            e.reason() == HoldReason.THROTTLE ? ties.throttle() : null));
        }
        return Map.of();
    }

    /** The details of a job's event, even if they add nothing. */
    public static JobDetails allDetails(Event event) {
        if (details(event) instanceof JobDetails details) {
            return details;
        }
        return allDetails(((Event.OfJob) event).job(), null, null, null);
    }

    private static @Nullable JobDetails details(
            Job job, Event.@Nullable Run run, @Nullable Basis basis, @Nullable Integer widest) {
        boolean nothingToAdd = job.times().isFixed()
                && job.traits().equals(Traits.PLAIN)
                && job.ties().equals(Ties.NONE);
        return nothingToAdd ? null : allDetails(job, run, basis, widest);
    }

    private static JobDetails allDetails(
            Job job, Event.@Nullable Run run, @Nullable Basis basis, @Nullable Integer widest) {
        Traits traits = job.traits();
        return new JobDetails(
                traits.kind(),
                traits.size(),
                traits.owner(),
                traits.slots(),
                run == null ? List.of() : run.machines(),
                basis == null ? null : word(basis.source()),
                basis == null || basis.equals(Basis.GIVEN) ? null : basis.runs(),
                widest,
                null,
                null,
                null,
                job.ties().array(),
                List.of(),
                null,
                null);
    }

    /** Sets that may grow are strings on the wire, since a new symbol would change an enum's fingerprint. */
    static String word(Enum<?> constant) {
        return WORDS.computeIfAbsent(constant, unused -> constant.name().toLowerCase(Locale.ROOT));
    }

    private static Outcome outcome(Result result) {
        return Outcome.valueOf(result.kind().name());
    }

    private static CostParts parts(Cost cost) {
        return new CostParts(
                cost.machine(),
                cost.total(),
                cost.delay(),
                cost.blocking(),
                cost.expectedTime(),
                cost.premium(),
                cost.ahead(),
                cost.behind());
    }
}
