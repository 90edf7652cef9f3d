package dev.shunter.scheduler.greedy;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The machines that take new jobs, by class. */
public final class Lanes {
    private final IdentityHashMap<Machine, Lane> byMachine = new IdentityHashMap<>();
    private final Map<String, LaneGroup> byClass = new HashMap<>();

    public Lane of(Machine machine) {
        return requireNonNull(byMachine.get(machine));
    }

    /** Null if the class has no such machine. */
    public @Nullable LaneGroup ofClass(String name) {
        return byClass.get(name);
    }

    public Collection<LaneGroup> groups() {
        return byClass.values();
    }

    Lane add(Machine machine, Dispatcher.Outlook outlook) {
        Lane lane =
                new Lane(machine, byClass.computeIfAbsent(machine.machineClass(), unused -> new LaneGroup()), outlook);
        lane.group.add(lane);
        byMachine.put(machine, lane);
        return lane;
    }

    void remove(Lane lane) {
        byMachine.remove(lane.machine());
        lane.group.remove(lane);
        if (lane.group.isEmpty()) {
            byClass.remove(lane.machine().machineClass());
        }
    }
}
