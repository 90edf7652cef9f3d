package dev.shunter.streams.topics;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * A new topic's settings.
 *
 * @param required it is not made without these
 * @param choices for each of the others, the values that would do, the best first
 */
record TopicConfig(Map<String, String> required, Map<String, List<String>> choices) {
    TopicConfig() {
        this(new TreeMap<>(), new TreeMap<>());
    }

    TopicConfig require(String key, String value) {
        choices.remove(key);
        required.put(key, value);
        return this;
    }

    TopicConfig wish(String key, long... values) {
        choices.put(key, LongStream.of(values).mapToObj(Long::toString).toList());
        return this;
    }

    /** The user's word is final. An empty value leaves the setting to the cluster. */
    void override(String key, String value) {
        require(key, value);
        required.remove(key, "");
    }

    Map<String, String> all() {
        Map<String, String> all = new TreeMap<>(required);
        choices.forEach((key, values) -> all.put(key, values.get(0)));
        return all;
    }
}
