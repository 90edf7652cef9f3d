package dev.shunter.cli.startup;

/**
 * Has Java start processes itself, as it did up to version 11, and not through a helper program. The helper is a quarter of
 * the cost of starting a job. Java 25 warns of the older way, so it keeps its own.
 */
public final class QuickSpawn {
    private QuickSpawn() {}

    /** Has no effect once a process has been started, or if the user has chosen a way. */
    public static void choose() {
        if (System.getProperty("os.name").equals("Linux") && Runtime.version().feature() < 25) {
            System.getProperties().putIfAbsent("jdk.lang.Process.launchMechanism", "VFORK");
        }
    }
}
