package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.ReleaseFactor;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * What is proven about a run: its total weighted completion time is at most {@code ratio} times the best possible.
 *
 * @param ratio null if nothing is proven
 * @param basis the theorem and its terms, or why there is none
 */
public record Guarantee(@Nullable Double ratio, String basis) {
    private static final double THEOREM_3 = 7.216;

    public static Guarantee of(Workload workload, Policy policy, ReleaseFactor c) {
        if (policy == Policy.ADAPTIVE || policy == Policy.AUTO) {
            return new Guarantee(null, policy.label() + " has no proven ratio");
        }
        if (workload.hasUnknownTimes()) {
            return new Guarantee(null, "the times are learnt, and the theorems need them given");
        }
        if (!c.equals(ReleaseFactor.TWO_THIRDS)) {
            return new Guarantee(null, "the ratio is proven only for c = 2/3");
        }
        String carried = policy == Policy.TIGHT ? ", carried over to tight without peer review" : "";
        double delta = workload.maxScv();
        if (delta > 0) {
            String scv = BigDecimal.valueOf(delta).stripTrailingZeros().toPlainString();
            return new Guarantee(
                    (THEOREM_3 + THEOREM_3 / 2 * delta) * h(delta),
                    "Theorem 4 at scv " + scv + ", in expectation" + carried);
        }
        return workload.isExact()
                ? new Guarantee(THEOREM_3, "Theorem 3" + carried)
                : new Guarantee(null, "actual times differ from the estimates, and the trace states no scv");
    }

    /** The paper's h(Delta): the most by which a job's mean real start exceeds its nominal one, as a factor. */
    static double h(double delta) {
        return delta <= 1 ? 1 + Math.sqrt(delta) / 2 : 1 + delta / (delta + 1);
    }
}
