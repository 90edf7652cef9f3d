package dev.shunter.api;

import java.util.List;

/** The jobs of a pool that a request is for. */
public sealed interface Selection {
    /** Jobs and arrays. */
    record Ids(List<String> ids) implements Selection {
        public Ids {
            ids = List.copyOf(ids);
        }
    }

    /** All of one owner's. */
    record Owner(String name) implements Selection {}

    /** All, whoever's they are. */
    record All() implements Selection {}

    static Selection of(String... ids) {
        return new Ids(List.of(ids));
    }
}
