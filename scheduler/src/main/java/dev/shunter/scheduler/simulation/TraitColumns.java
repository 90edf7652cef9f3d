package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Traits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@link Traits} of a workload's rows. They take no room until a job has some, and what rows share is kept once. */
final class TraitColumns {
    /** Gives each value a number, from 0. */
    private static final class Numbering<T> {
        final Map<T, Integer> numbers = new HashMap<>();
        final List<T> values = new ArrayList<>();

        int of(T value) {
            return numbers.computeIfAbsent(value, unused -> {
                values.add(value);
                return values.size() - 1;
            });
        }
    }

    private final Numbering<String> labels = new Numbering<>();
    private final Numbering<JobNeeds> needs = new Numbering<>();

    /** The numbers of the kind and the owner, from 1, or 0 for none. */
    private final Longs labelled = new Longs();

    private final Longs sizes = new Longs();
    private final Longs needed = new Longs();
    private final BitSet resumable = new BitSet();
    private int rows;
    private int plainRows;
    private boolean used;
    private JobNeeds packed = JobNeeds.ONE_SLOT;

    void add(Traits traits) {
        rows++;
        used |= !traits.equals(Traits.PLAIN);
        if (!used) {
            plainRows++;
            return;
        }
        resumable.set(rows - 1, traits.resumable());
        labelled.add((long) number(traits.kind()) << 32 | number(traits.owner()));
        sizes.add(Double.doubleToLongBits(traits.size()));
        needed.add(needs.of(traits.needs()));
        JobNeeds each = traits.needs();
        packed = each.slots() > packed.slots() || (!packed.isPacked() && each.isPacked()) ? each : packed;
    }

    Traits get(int row) {
        if (row < plainRows) {
            return Traits.PLAIN;
        }
        long both = labelled.get(row - plainRows);
        return Traits.of(
                        label((int) (both >> 32)),
                        Double.longBitsToDouble(sizes.get(row - plainRows)),
                        label((int) both),
                        needs(row))
                .withResumable(resumable.get(row));
    }

    boolean anyResumable() {
        return !resumable.isEmpty();
    }

    JobNeeds needs(int row) {
        return row < plainRows ? JobNeeds.ONE_SLOT : needs.values.get((int) needed.get(row - plainRows));
    }

    /** The widest job's, or else those of any with resources. */
    JobNeeds largest() {
        return packed;
    }

    private int number(@Nullable String label) {
        return label == null ? 0 : 1 + labels.of(label);
    }

    private @Nullable String label(int number) {
        return number == 0 ? null : labels.values.get(number - 1);
    }
}
