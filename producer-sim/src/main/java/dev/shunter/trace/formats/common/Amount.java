package dev.shunter.trace.formats.common;

import dev.shunter.scheduler.Limits;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** How much of something a job had, and the field of its log that said so. */
public record Amount(String field, long value) {
    public static final Amount NONE = new Amount(FieldCounts.NONE, 0);

    /** The first that is above 0. The later ones are not worked out. */
    public static Amount first(List<Supplier<Amount>> best) {
        return best.stream()
                .map(Supplier::get)
                .filter(amount -> amount.value > 0)
                .findFirst()
                .orElse(NONE);
    }

    /** For fields that may each leave something out. Of equals it gives the first. */
    public static Amount largest(Amount... all) {
        return Stream.of(all).reduce(NONE, (one, other) -> other.value > one.value ? other : one);
    }

    /** For one that is given for each slot or each host. */
    public Amount times(long count) {
        return new Amount(field, (long) Math.min((double) Limits.AMOUNT, (double) value * Math.max(1, count)));
    }
}
