package dev.shunter.scheduler;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The rule by which a pool assigns and starts jobs. {@code docs/algorithm.md} states each in full. */
public enum Policy {
    /** The greedy algorithm of Gupta, Moseley, Uetz and Xie, as corrected in 2021. */
    PAPER,
    /** The rule of {@link #PAPER}, with the time that the running job has left in place of its worst case. */
    TIGHT,
    /** For clusters where estimates are wrong: it follows real completions and moves jobs, and has no proven ratio. */
    ADAPTIVE,
    /** For most pools: it learns run times, packs jobs of several slots and starves nobody. It has no proven ratio. */
    AUTO;

    /** The name on the command line and on the topics. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Throws {@link Refusal} if the policy cannot run a job of this many slots. */
    public void check(int slots) {
        if (slots > 1 && this != AUTO) {
            throw new Refusal(
                    Refusal.Reason.INVALID,
                    "a job needs " + slots + " slots, and the policy " + label()
                            + " gives each job one; the policy auto runs wide jobs");
        }
    }

    /** Throws {@link Refusal} if the policy cannot run a job with these needs. */
    public void check(JobNeeds needs) {
        check(needs.slots());
        if (!needs.resources().isEmpty() && this != AUTO) {
            throw new Refusal(
                    Refusal.Reason.INVALID,
                    "a job needs " + needs.describe() + ", and the policy " + label()
                            + " counts only slots; the policy auto counts resources");
        }
    }

    /** The policy with this label, or {@link IllegalArgumentException}. */
    public static Policy labelled(String label) {
        List<String> labels = Stream.of(values()).map(Policy::label).toList();
        if (!labels.contains(label)) {
            throw new IllegalArgumentException(
                    "there is no policy '" + label + "'; choose from " + String.join(", ", labels));
        }
        return values()[labels.indexOf(label)];
    }
}
