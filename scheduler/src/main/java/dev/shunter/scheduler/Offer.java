package dev.shunter.scheduler;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The machines that a worker brings to a live pool.
 *
 * @param replaces the id of the only worker whose slots it may take over, which is empty for none. With null, it may take any worker's
 * @param resources all that the worker has. With any, it can have machines of only one class
 * @param onlyFor the one ordinary user whose jobs it runs besides the administrators', or null if it runs everyone's
 */
public record Offer(
        String worker,
        String machineClass,
        List<String> machines,
        @Nullable String replaces,
        Set<Ability> abilities,
        Resources resources,
        @Nullable String onlyFor) {

    public Offer {
        Limits.checkName("the worker's id", worker);
        Limits.checkName("the class's name", machineClass);
        if (onlyFor != null) {
            Limits.checkName("the worker's user", onlyFor);
        }
        machines = List.copyOf(machines);
        abilities = Set.copyOf(abilities);
        machines.forEach(name -> Limits.checkName("a machine's name", name, Limits.MACHINE_NAME_BYTES));
        if (machines.isEmpty() || new HashSet<>(machines).size() < machines.size()) {
            throw new IllegalArgumentException("a worker must offer at least one machine, and each only once");
        }
    }

    public boolean mayReplace(String other) {
        return replaces == null || replaces.equals(other);
    }
}
