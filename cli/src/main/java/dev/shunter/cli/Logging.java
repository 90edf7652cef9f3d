package dev.shunter.cli;

import static java.util.Objects.requireNonNullElse;

/** Keeps Kafka quiet unless {@code SHUNTER_LOG} names a level. Failures reach the user as Shunter's own messages. */
final class Logging {
    private Logging() {}

    static void configure() {
        String level = System.getenv("SHUNTER_LOG");
        set("defaultLogLevel", requireNonNullElse(level, "off"));
        set("log.dev.shunter", "debug".equals(level) ? "debug" : "info");
        set("showDateTime", "true");
        set("dateTimeFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX");
        set("showThreadName", Boolean.toString(level != null));
        set("showLogName", Boolean.toString(level != null));
    }

    private static void set(String key, String value) {
        System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + key, value);
    }
}
