package dev.shunter.streams.store;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.avro.AvroBinary;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Share;
import dev.shunter.scheduler.Update;
import dev.shunter.streams.legacy.Versions;
import dev.shunter.streams.state.StoredClassHistory;
import dev.shunter.streams.state.StoredHistory;
import dev.shunter.streams.state.StoredHistory3;
import dev.shunter.streams.state.StoredPoolHistory;
import dev.shunter.streams.state.StoredQueue;
import dev.shunter.streams.state.StoredReservation;
import dev.shunter.streams.state.StoredShares;
import dev.shunter.streams.state.StoredStopCost;
import dev.shunter.streams.state.StoredSweep;
import dev.shunter.streams.state.StoredSweep3;
import dev.shunter.streams.state.StoredTally;
import dev.shunter.streams.state.StoredThrottle;
import dev.shunter.streams.state.StoredTrend;
import dev.shunter.streams.state.StoredTurn;
import dev.shunter.streams.state.StoredVerdict;
import dev.shunter.streams.state.StoredWorker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link Note}'s entry. The first word of its name says what it holds. */
final class NoteFormat {
    private static final AvroBinary<StoredQueue> QUEUES = new AvroBinary<>(StoredQueue::new);
    private static final AvroBinary<StoredHistory> HISTORIES = new AvroBinary<>(StoredHistory::new);
    private static final AvroBinary<StoredPoolHistory> POOL_HISTORIES = new AvroBinary<>(StoredPoolHistory::new);
    private static final AvroBinary<StoredWorker> WORKERS = new AvroBinary<>(StoredWorker::new);

    private static final AvroBinary<StoredTally> TALLIES = new AvroBinary<>(StoredTally::new);
    private static final AvroBinary<StoredVerdict> VERDICTS = new AvroBinary<>(StoredVerdict::new);

    private static final AvroBinary<StoredSweep> SWEEPS = new AvroBinary<>(StoredSweep::new);
    private static final AvroBinary<StoredShares> SHARES = new AvroBinary<>(StoredShares::new);
    private static final AvroBinary<StoredTurn> TURNS = new AvroBinary<>(StoredTurn::new);
    private static final AvroBinary<StoredSweep3> UPDATES = new AvroBinary<>(StoredSweep3::new);
    private static final AvroBinary<StoredThrottle> THROTTLES = new AvroBinary<>(StoredThrottle::new);

    private static final AvroBinary<StoredHistory3> MEASURED = new AvroBinary<>(StoredHistory3::new);

    private static final AvroBinary<StoredStopCost> STOP_COSTS = new AvroBinary<>(StoredStopCost::new);

    private NoteFormat() {}

    static byte[] write(Note note) {
        if (note instanceof Note.Queue q) {
            Note.Reservation r = q.reservation();
            StoredReservation reservation =
                    r == null ? null : new StoredReservation(r.job(), r.worker(), r.time(), r.byAge());
            return StoreFormat.write(
                    Versions.SECOND,
                    QUEUES,
                    new StoredQueue(
                            q.machineClass(),
                            q.number(),
                            q.lookAt(),
                            q.looksAbroad(),
                            q.turnAt(),
                            q.lastOwner(),
                            reservation));
        }
        if (note instanceof Note.History h) {
            Map<String, StoredClassHistory> classes = map(
                    h.classes(),
                    on -> new StoredClassHistory(stored(on.unitTimes()), on.succeeded(), on.failed(), on.estimate()));
            StoredHistory base = new StoredHistory(
                    h.ofKind(),
                    h.label(),
                    h.lastUse(),
                    h.usualSize(),
                    stored(h.runTimes()),
                    stored(h.unitTimes()),
                    h.otherwise(),
                    classes);
            Note.RecentUse use = h.use();
            return use == null
                    ? StoreFormat.write(Versions.SECOND, HISTORIES, base)
                    : StoreFormat.write(
                            Versions.THIRD,
                            MEASURED,
                            new StoredHistory3(base, use.slots(), use.memory(), use.peaks(), use.cores()));
        }
        if (note instanceof Note.Worker w) {
            return StoreFormat.write(
                    Versions.SECOND,
                    WORKERS,
                    new StoredWorker(
                            w.worker(),
                            w.succeeded(),
                            w.failed(),
                            w.recent(),
                            w.recentRuns(),
                            w.streak(),
                            w.failedAt(),
                            w.group(),
                            w.confirmed(),
                            w.pauses(),
                            w.backAt(),
                            w.witness(),
                            w.fault()));
        }
        if (note instanceof Note.Tally t) {
            return StoreFormat.write(
                    Versions.SECOND,
                    TALLIES,
                    new StoredTally(
                            t.array(),
                            t.size(),
                            t.accepted(),
                            t.succeeded(),
                            t.failed(),
                            t.cancelled(),
                            t.afterHash()));
        }
        if (note instanceof Note.Sweep s) {
            StoredSweep base = new StoredSweep(s.array(), s.owner(), s.weight(), s.fromArrival());
            Update u = requireNonNullElse(s.update(), Update.NONE);
            return s.update() == null && !s.requeue()
                    ? StoreFormat.write(Versions.SECOND, SWEEPS, base)
                    : StoreFormat.write(
                            Versions.THIRD,
                            UPDATES,
                            new StoredSweep3(
                                    base,
                                    u.timeLimit(),
                                    u.retries(),
                                    u.slots(),
                                    u.classes(),
                                    u.throttle(),
                                    u.hold(),
                                    u.begin(),
                                    new TreeMap<>(u.resources()),
                                    s.requeue()));
        }
        if (note instanceof Note.StopCost c) {
            return StoreFormat.write(Versions.THIRD, STOP_COSTS, new StoredStopCost(c.time(), c.given(), c.stops()));
        }
        if (note instanceof Note.Throttle t) {
            return StoreFormat.write(Versions.THIRD, THROTTLES, new StoredThrottle(t.array(), t.limit()));
        }
        if (note instanceof Note.Shares s) {
            return StoreFormat.write(
                    Versions.THIRD,
                    SHARES,
                    new StoredShares(s.fair(), map(s.owners(), Share::thousandths), map(s.owners(), Share::cap)));
        }
        if (note instanceof Note.Turn t) {
            return StoreFormat.write(Versions.THIRD, TURNS, new StoredTurn(t.machineClass(), t.owner(), t.time()));
        }
        if (note instanceof Note.Verdict v) {
            return StoreFormat.write(Versions.SECOND, VERDICTS, new StoredVerdict(v.id(), v.failure()));
        }
        Note.PoolHistory p = (Note.PoolHistory) note;
        return StoreFormat.write(
                Versions.SECOND,
                POOL_HISTORIES,
                new StoredPoolHistory(
                        stored(p.runTimes()),
                        stored(p.sizes()),
                        stored(p.unitTimes()),
                        stored(p.errors()),
                        map(p.slowness(), NoteFormat::stored)));
    }

    static Note read(String name, byte[] value) {
        return switch (name.split(" ", 2)[0]) {
            case "queue" -> queue(StoreFormat.read(QUEUES, value));
            case "kind", "owner" ->
                value[0] == Versions.SECOND
                        ? history(StoreFormat.read(HISTORIES, value), null)
                        : history(StoreFormat.read(MEASURED, value));
            case "worker" -> worker(StoreFormat.read(WORKERS, value));
            case "sweep" ->
                value[0] == Versions.SECOND
                        ? sweep(StoreFormat.read(SWEEPS, value), null, false)
                        : sweep(StoreFormat.read(UPDATES, value));
            case "throttle" -> throttle(StoreFormat.read(THROTTLES, value));
            case Note.StopCost.NAME -> stopCost(StoreFormat.read(STOP_COSTS, value));
            case "shares" -> shares(StoreFormat.read(SHARES, value));
            case "turn" -> turn(StoreFormat.read(TURNS, value));
            case "array" -> readTally(value);
            case "verdict" -> verdict(StoreFormat.read(VERDICTS, value));
            default -> poolHistory(StoreFormat.read(POOL_HISTORIES, value));
        };
    }

    static Note.Tally readTally(byte[] value) {
        StoredTally t = StoreFormat.read(TALLIES, value);
        return new Note.Tally(
                t.getArray(),
                t.getSize(),
                t.getAccepted(),
                t.getSucceeded(),
                t.getFailed(),
                t.getCancelled(),
                t.getAfterHash());
    }

    private static Note shares(StoredShares s) {
        Map<String, Share> owners = new HashMap<>();
        s.getThousandths()
                .forEach((owner, share) ->
                        owners.put(owner, new Share(share, s.getCaps().getOrDefault(owner, 0))));
        return new Note.Shares(s.getFair(), owners);
    }

    private static Note stopCost(StoredStopCost c) {
        return new Note.StopCost(c.getTime(), c.getGiven(), c.getStops());
    }

    private static Note turn(StoredTurn t) {
        return new Note.Turn(t.getMachineClass(), t.getOwner(), t.getTime());
    }

    private static Note sweep(StoredSweep s, @Nullable Update update, boolean requeue) {
        return new Note.Sweep(s.getArray(), s.getOwner(), s.getWeight(), s.getFromArrival(), update, requeue);
    }

    private static Note sweep(StoredSweep3 s) {
        return sweep(
                s.getBase(),
                s.getRequeue()
                        ? null
                        : new Update(
                                s.getTimeLimit(),
                                s.getRetries(),
                                s.getSlots(),
                                s.getClasses(),
                                s.getThrottle(),
                                s.getHold(),
                                s.getBegin(),
                                s.getResources()),
                s.getRequeue());
    }

    private static Note throttle(StoredThrottle t) {
        return new Note.Throttle(t.getArray(), t.getLimit());
    }

    private static Note verdict(StoredVerdict v) {
        return new Note.Verdict(v.getId(), v.getFailure());
    }

    private static Note queue(StoredQueue q) {
        StoredReservation r = q.getReservation();
        Note.Reservation reservation =
                r == null ? null : new Note.Reservation(r.getJob(), r.getWorker(), r.getTime(), r.getByAge());
        return new Note.Queue(
                q.getMachineClass(),
                q.getNumber(),
                q.getLookAt(),
                q.getLooksAbroad(),
                q.getTurnAt(),
                q.getLastOwner(),
                reservation);
    }

    private static Note worker(StoredWorker w) {
        return new Note.Worker(
                w.getWorker(),
                w.getSucceeded(),
                w.getFailed(),
                w.getRecent(),
                w.getRecentRuns(),
                w.getStreak(),
                w.getFailedAt(),
                w.getGroup(),
                w.getConfirmed(),
                w.getPauses(),
                w.getBackAt(),
                w.getWitness(),
                w.getFault());
    }

    private static Note history(StoredHistory3 h) {
        return history(
                h.getBase(),
                new Note.RecentUse(h.getSlots(), h.getMemory(), List.copyOf(h.getPeaks()), List.copyOf(h.getCores())));
    }

    private static Note history(StoredHistory h, Note.@Nullable RecentUse use) {
        Map<String, Note.ClassHistory> classes = map(
                h.getClasses(),
                on -> new Note.ClassHistory(
                        trend(on.getUnitTimes()), on.getSucceeded(), on.getFailed(), on.getEstimate()));
        return new Note.History(
                h.getOfKind(),
                h.getLabel(),
                h.getLastUse(),
                h.getUsualSize(),
                trend(h.getRunTimes()),
                trend(h.getUnitTimes()),
                h.getOtherwise(),
                classes,
                use);
    }

    private static Note poolHistory(StoredPoolHistory p) {
        return new Note.PoolHistory(
                trend(p.getRunTimes()),
                trend(p.getSizes()),
                trend(p.getUnitTimes()),
                trend(p.getErrors()),
                map(p.getSlowness(), NoteFormat::trend));
    }

    private static StoredTrend stored(Note.Trend trend) {
        return new StoredTrend(trend.count(), trend.mean(), trend.variance());
    }

    private static Note.Trend trend(StoredTrend trend) {
        return new Note.Trend(trend.getCount(), trend.getMean(), trend.getVariance());
    }

    /** Sorted, so that the same note always has the same bytes. */
    private static <A, B> Map<String, B> map(Map<String, A> byClass, Function<A, B> convert) {
        Map<String, B> converted = new TreeMap<>();
        byClass.forEach((name, value) -> converted.put(name, convert.apply(value)));
        return converted;
    }
}
