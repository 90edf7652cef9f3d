package dev.shunter.scheduler;

/**
 * What a job must be given, all of one worker. The classes that can run it are those of its {@link RunTimes}.
 *
 * @param slots how many machines at once
 */
public record Needs(int slots) {
    public static final Needs ONE_SLOT = new Needs(1);

    public Needs {
        if (slots < 1 || slots > Limits.MACHINES) {
            throw new IllegalArgumentException("the slots must be from 1 to " + Limits.MACHINES);
        }
    }

    public static Needs of(int slots) {
        return slots == 1 ? ONE_SLOT : new Needs(slots);
    }
}
