package dev.shunter.scheduler;

import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Amounts of named things that a worker has beside its slots, and that a job holds while it runs. Memory is in bytes, and all else is
 * counted. What is not named is 0. It is immutable, and in order of name.
 */
public final class Resources {
    public static final String MEMORY = "memory";
    public static final String GPUS = "gpus";

    /** The memory of a worker that does not count it. */
    public static final long UNLIMITED = 1L << 62;

    public static final Resources NONE = new Resources(new String[0], new long[0]);

    private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_.-]{0,63}");

    /** A job that asked for one of these would wait for ever. */
    private static final Map<String, String> MISTAKES = Map.of(
            "gpu", GPUS, "mem", MEMORY, "ram", MEMORY, "slot", "slots", "cpu", "slots", "cpus", "slots", "core",
            "slots", "cores", "slots");

    private final String[] names;
    private final long[] amounts;
    private final int hash;

    private Resources(String[] names, long[] amounts) {
        this.names = names;
        this.amounts = amounts;
        this.hash = 31 * Arrays.hashCode(names) + Arrays.hashCode(amounts);
    }

    /** Throws {@link IllegalArgumentException} for a name or an amount that no resource may have. */
    public static Resources of(Map<String, Long> amounts) {
        amounts.forEach(Resources::check);
        SortedMap<String, Long> sorted = new TreeMap<>(amounts);
        sorted.values().removeIf(amount -> amount == 0);
        if (sorted.size() > Limits.RESOURCES) {
            throw new IllegalArgumentException("there are more than " + Limits.RESOURCES + " resources");
        }
        return sorted.isEmpty()
                ? NONE
                : new Resources(
                        sorted.keySet().stream().map(String::intern).toArray(String[]::new),
                        sorted.values().stream().mapToLong(Long::longValue).toArray());
    }

    private static void check(String name, long amount) {
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException(
                    "a resource's name must be a small letter, and then up to 63 small letters, digits and _ . -");
        } else if (MISTAKES.containsKey(name)) {
            throw new IllegalArgumentException(
                    "there is no resource '" + name + "'; did you mean " + MISTAKES.get(name) + "?");
        } else if (name.equals("slots")) {
            throw new IllegalArgumentException("slots are not given as a resource");
        }
        long most = name.equals(GPUS) ? Limits.GPUS : Limits.AMOUNT;
        if (amount < 0 || (amount > most && !(name.equals(MEMORY) && amount == UNLIMITED))) {
            throw new IllegalArgumentException("'" + name + "' must be from 0 to " + format(name, most));
        }
    }

    /** With these amounts in place of its own. */
    public Resources with(Map<String, Long> changes) {
        Map<String, Long> all = toMap();
        all.putAll(changes);
        return of(all);
    }

    public boolean isEmpty() {
        return names.length == 0;
    }

    /** How many are named. */
    public int size() {
        return names.length;
    }

    public String name(int index) {
        return names[index];
    }

    public long amount(int index) {
        return amounts[index];
    }

    /** -1 if there is none of it. */
    public int indexOf(String name) {
        for (int i = 0; i < names.length; i++) {
            if (names[i].equals(name)) {
                return i;
            }
        }
        return -1;
    }

    public long amountOf(String name) {
        int index = indexOf(name);
        return index < 0 ? 0 : amounts[index];
    }

    /** Whether it has at least as much of each. */
    public boolean covers(Resources other) {
        for (int i = 0; i < other.names.length; i++) {
            if (amountOf(other.names[i]) < other.amounts[i]) {
                return false;
            }
        }
        return true;
    }

    /** A copy, in order of name. */
    public Map<String, Long> toMap() {
        Map<String, Long> map = new TreeMap<>();
        for (int i = 0; i < names.length; i++) {
            map.put(names[i], amounts[i]);
        }
        return map;
    }

    /** An amount as people write it: 2, or for memory 20G, 5600M or 1.2G. */
    public static String format(String name, long amount) {
        if (!name.equals(MEMORY)) {
            return Long.toString(amount);
        } else if (amount == UNLIMITED) {
            return "any amount";
        } else if (amount < 1024) {
            return amount == 0 ? "0" : amount + "B";
        }
        int power = Math.min(4, (63 - Long.numberOfLeadingZeros(amount)) / 10);
        // What was typed in the next smaller unit stays as it was typed.
        int zeros = Long.numberOfTrailingZeros(amount) / 10;
        power = power > 2 && zeros == power - 1 && amount >> (10 * zeros) < 100_000 ? zeros : power;
        long tenths = Math.round(amount * 10.0 / (1L << (10 * power)));
        return (zeros >= power || tenths >= 1000 ? Long.toString((tenths + 5) / 10) : tenths / 10 + "." + tenths % 10)
                + "KMGT".charAt(power - 1);
    }

    /** An amount with its name: 20G of memory, 1 GPU, 2 of licence. */
    public static String describe(String name, long amount) {
        if (name.equals(GPUS)) {
            return amount + (amount == 1 ? " GPU" : " GPUs");
        }
        return format(name, amount) + " of " + name;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other == this
                || (other instanceof Resources that
                        && hash == that.hash
                        && Arrays.equals(amounts, that.amounts)
                        && Arrays.equals(names, that.names));
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return toMap().toString();
    }
}
