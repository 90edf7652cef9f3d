package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Refusal.Reason;
import dev.shunter.scheduler.engine.health.Quarantine;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an administrator does to workers, which go by their names. Each throws {@link Refusal} before it changes anything. */
public final class Maintenance {
    private final Fleet fleet;
    private final Absences absences;
    private final Placement placement;
    private final Quarantine quarantine;
    private final Ledger ledger;

    Maintenance(Fleet fleet, Absences absences, Placement placement, Quarantine quarantine, Ledger ledger) {
        this.fleet = fleet;
        this.absences = absences;
        this.placement = placement;
        this.quarantine = quarantine;
        this.ledger = ledger;
    }

    /** Throws {@link Refusal} unless each is the name of a worker that is present, paused or lost. */
    public void requireKnown(List<String> names) {
        for (String name : names) {
            if (fleet.idsOf(name).isEmpty() && !absences.knows(name)) {
                throw new Refusal(Reason.UNKNOWN_MACHINE, "the pool has no worker '" + name + "'");
            }
        }
    }

    /** The pause begins at this many microseconds of Unix time, or now if that has passed. */
    public void pause(List<String> given, String reason, @Nullable String by, long from) {
        List<String> names = workersNamed(given);
        if (absences.pauses().size()
                        + names.stream()
                                .filter(name -> !absences.hasPause(name))
                                .count()
                > Limits.ABSENT_WORKERS) {
            throw new Refusal(Reason.LIMIT, "at most " + Limits.ABSENT_WORKERS + " workers can be paused");
        }
        long now = absences.unixTime(ledger.clock());
        for (String name : names) {
            if (from > now && absences.pauseOf(name) != null) {
                throw new Refusal(
                        Reason.INVALID, "worker '" + name + "' is paused already; resume it before you plan a pause");
            }
        }
        for (String name : names) {
            absences.pause(name, reason, by, Math.max(from, now), ledger.clock());
            if (from <= now) {
                fleet.idsOf(name).forEach(quarantine::apply);
            }
        }
        placement.dispatcher().pausesChanged(ledger.clock());
    }

    /** Begins the pause that is due. */
    public void step() {
        fleet.idsOf(absences.beginNext(ledger.clock())).forEach(quarantine::apply);
    }

    /** Undoes these workers' pauses and drains, and forgives their failures. */
    public void resume(List<String> given) {
        List<String> names = workersNamed(given);
        for (String name : names) {
            if (fleet.idsOf(name).isEmpty() && !absences.hasPause(name)) {
                throw new Refusal(Reason.INVALID, "worker '" + name + "' is lost; start it again on its computer");
            } else if (fleet.idsOf(name).stream().anyMatch(absences::isLeaving)) {
                throw new Refusal(
                        Reason.INVALID,
                        "worker '" + name + "' was stopped on its own computer; start it again there once it has left");
            }
        }
        for (String name : names) {
            absences.endPause(name);
            for (String id : fleet.idsOf(name)) {
                fleet.heldBy(id).forEach(placement::undrain);
                quarantine.resume(id);
            }
        }
        placement.dispatcher().pausesChanged(ledger.clock());
    }

    /** Forgets workers that are lost, or that have left while they were paused. */
    public void remove(List<String> given) {
        List<String> names = workersNamed(given);
        for (String name : names) {
            if (!fleet.idsOf(name).isEmpty()) {
                throw new Refusal(Reason.INVALID, "worker '" + name + "' is present; drain it instead");
            }
        }
        names.forEach(absences::endPause);
        names.forEach(absences::forgetLost);
    }

    /** A slot's name stands for its worker, unless a worker has that name too. */
    private List<String> workersNamed(List<String> given) {
        List<String> names = given.stream()
                .map(name -> {
                    Machine slot = fleet.named(name);
                    return slot == null || !fleet.idsOf(name).isEmpty() || absences.knows(name)
                            ? name
                            : slot.workerName();
                })
                .distinct()
                .toList();
        requireKnown(names);
        return names;
    }
}
