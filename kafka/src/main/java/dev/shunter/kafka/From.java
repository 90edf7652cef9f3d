package dev.shunter.kafka;

/** Where in each partition a reader begins. */
public sealed interface From {
    From NOW = new Last(0);
    From BEGINNING = new Last(Long.MAX_VALUE);

    /** This many offsets before the end. Commit markers take up offsets too. */
    record Last(long offsets) implements From {}

    /** At the first record with this Kafka timestamp or a later one. */
    record Time(long unixMillis) implements From {}
}
