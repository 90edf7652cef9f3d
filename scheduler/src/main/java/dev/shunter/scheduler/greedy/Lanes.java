package dev.shunter.scheduler.greedy;

import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The machines that take new jobs, by class. */
public final class Lanes {
    private final Map<Integer, Lane> byNumber = new HashMap<>();
    private final Map<String, LaneGroup> byClass = new HashMap<>();

    @Nullable
    Lane numbered(int number) {
        return byNumber.get(number);
    }

    /** Null if the class has no such machine. */
    public @Nullable LaneGroup ofClass(String name) {
        return byClass.get(name);
    }

    public Collection<LaneGroup> groups() {
        return byClass.values();
    }

    Lane add(QueuePerMachine policy, Machine machine, Dispatcher.Outlook outlook) {
        Lane lane = new Lane(
                policy, machine, byClass.computeIfAbsent(machine.machineClass(), unused -> new LaneGroup()), outlook);
        lane.group.add(lane);
        byNumber.put(machine.number(), lane);
        return lane;
    }

    void remove(Lane lane) {
        byNumber.remove(lane.machine().number());
        lane.group.remove(lane);
        if (lane.group.isEmpty()) {
            byClass.remove(lane.machine().machineClass());
        }
    }
}
