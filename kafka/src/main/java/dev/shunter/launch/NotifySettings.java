package dev.shunter.launch;

import dev.shunter.schemas.Text;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The launch settings that say when a job's owner wants to be told of it. They are for the router, and no worker is sent them. */
public record NotifySettings(Map<String, String> all) {
    public static final String BEGIN = "begin";
    public static final String END = "end";
    public static final String FAIL = "fail";

    /** Some of the three events, with commas between them. */
    public static final String EVENTS = "notify.events";

    /** An address, which only the program that tells people reads. */
    public static final String TO = "notify.to";

    public static final Set<String> KNOWN = Set.of(EVENTS, TO);
    private static final int ADDRESS_CHARS = 256;

    /** Throws {@link IllegalArgumentException}. */
    void check() {
        for (String event : events()) {
            if (!List.of(BEGIN, END, FAIL).contains(event)) {
                throw new IllegalArgumentException(
                        "cannot notify of '" + Text.excerpt(event) + "'; choose from begin, end and fail");
            }
        }
        String to = all.get(TO);
        if (to != null && events().isEmpty()) {
            throw new IllegalArgumentException("an address to notify needs an event to notify of, such as end");
        } else if (to != null
                && (to.isEmpty() || to.length() > ADDRESS_CHARS || to.chars().anyMatch(Character::isISOControl))) {
            throw new IllegalArgumentException("the address to notify must have from 1 to " + ADDRESS_CHARS
                    + " characters, and no control character");
        }
    }

    public List<String> events() {
        String events = all.get(EVENTS);
        return events == null ? List.of() : List.of(events.split(",", -1));
    }
}
