package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

/** Keeps Kafka quiet unless {@code SHUNTER_LOG} names a level. Failures reach the user as Shunter's own messages. */
public final class Logging {
    private Logging() {}

    /** Dated lines begin with the time, whose format takes a while to set up. */
    public static void configure(boolean dated) {
        // Otherwise it looks through a hundred jars for one.
        System.setProperty("slf4j.provider", System.getProperty("slf4j.provider", "dev.shunter.broker.FatalErrors"));
        System.setProperty("slf4j.internal.verbosity", "WARN");
        String level = System.getenv("SHUNTER_LOG");
        set("defaultLogLevel", requireNonNullElse(level, "off"));
        set("log.dev.shunter", "debug".equals(level) ? "debug" : "info");
        if (dated || level != null) {
            set("showDateTime", "true");
            set("dateTimeFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX");
        }
        set("showThreadName", Boolean.toString(level != null));
        set("showLogName", Boolean.toString(level != null));
    }

    private static void set(String key, String value) {
        System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + key, value);
    }
}
