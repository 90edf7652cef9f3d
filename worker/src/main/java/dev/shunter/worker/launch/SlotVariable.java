package dev.shunter.worker.launch;

import dev.shunter.schemas.Text;
import dev.shunter.worker.hardware.Gpus;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One more variable in which a job is told its slots. Where the worker was itself given a list in it, as of the cards that it
 * may use, slot i stands for entry i.
 */
record SlotVariable(String name, List<String> entries) {
    /** Throws {@link IllegalArgumentException} if the inherited value has too few entries, or one twice. */
    static SlotVariable of(String name, @Nullable String inherited, int slots) {
        List<String> entries = Gpus.entries(inherited);
        if (inherited == null || entries == null) {
            return new SlotVariable(
                    name, IntStream.range(0, slots).mapToObj(Integer::toString).toList());
        }
        String given = name + " is '" + Text.excerpt(inherited) + "' here";
        if (entries.size() < slots) {
            throw new IllegalArgumentException(given + ", which is enough for " + entries.size() + " slot(s), not "
                    + slots + "; give fewer --slots, or change or unset it");
        }
        if (Set.copyOf(entries.subList(0, slots)).size() < slots) {
            throw new IllegalArgumentException(given + ", so two slots would share an entry");
        }
        return new SlotVariable(name, entries);
    }

    String valueFor(List<Integer> slots) {
        return slots.stream().map(entries::get).collect(Collectors.joining(","));
    }
}
