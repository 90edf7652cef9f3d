package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.Traits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@link Traits} of a workload's rows. They take no room until a job has some, and each label is kept once. */
final class TraitColumns {
    private final Map<String, Integer> numbers = new HashMap<>();
    private final List<String> labels = new ArrayList<>();

    /** The numbers of the kind and the owner, from 1, or 0 for none. */
    private final Longs labelled = new Longs();

    private final Longs sizes = new Longs();
    private final Longs slots = new Longs();
    private int plainRows;
    private boolean used;
    private int widest = 1;

    void add(Traits traits) {
        used |= !traits.equals(Traits.PLAIN);
        if (!used) {
            plainRows++;
            return;
        }
        labelled.add((long) number(traits.kind()) << 32 | number(traits.owner()));
        sizes.add(Double.doubleToLongBits(traits.size()));
        slots.add(traits.slots());
        widest = Math.max(widest, traits.slots());
    }

    Traits get(int row) {
        if (row < plainRows) {
            return Traits.PLAIN;
        }
        long both = labelled.get(row - plainRows);
        return new Traits(
                label((int) (both >> 32)),
                Double.longBitsToDouble(sizes.get(row - plainRows)),
                label((int) both),
                slots(row));
    }

    int slots(int row) {
        return row < plainRows ? 1 : (int) slots.get(row - plainRows);
    }

    int widest() {
        return widest;
    }

    private int number(@Nullable String label) {
        return label == null
                ? 0
                : numbers.computeIfAbsent(label, unused -> {
                    labels.add(label);
                    return labels.size();
                });
    }

    private @Nullable String label(int number) {
        return number == 0 ? null : labels.get(number - 1);
    }
}
