package dev.shunter.scheduler;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The machines that a worker brings to a live pool.
 *
 * @param again whether the worker was lost and is coming back, in which case it may not replace another
 * @param resources all that the worker has. With any, it can have machines of only one class
 * @param onlyFor the one ordinary user whose jobs it runs besides the administrators', or null if it runs everyone's
 */
public record Offer(
        String worker,
        String machineClass,
        List<String> machines,
        boolean again,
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
}
