package dev.shunter.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.json.JsonText;
import java.net.URLEncoder;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One request to the API.
 *
 * @param changes whether it may have an effect, so that a lost answer leaves that in doubt
 */
record Request(String method, String target, @Nullable Object body, boolean changes) {

    static Request get(String... segments) {
        return new Request("GET", path(segments), null, false);
    }

    static Request post(Object body, String... segments) {
        return new Request("POST", path(segments), body, true);
    }

    Request readOnly() {
        return new Request(method, target, body, false);
    }

    /** With a query parameter for each of a list's values, and none for null. */
    Request with(String name, @Nullable Object value) {
        StringBuilder longer = new StringBuilder(target);
        for (Object each : value instanceof Collection<?> all
                ? all
                : Stream.ofNullable(value).toList()) {

            longer.append(longer.lastIndexOf("?") < 0 ? '?' : '&')
                    .append(name)
                    .append('=')
                    .append(encode(textOf(each)));
        }
        return new Request(method, longer.toString(), body, changes);
    }

    private static String textOf(Object value) {
        if (value instanceof Enum<?> constant) {
            return JsonText.word(constant);
        }
        return value instanceof String text ? text : JsonText.write(value);
    }

    private static String path(String... segments) {
        if (List.of(segments).contains("")) {
            throw new IllegalArgumentException("a pool's name and a job's id must not be empty");
        }
        return Stream.of(segments).map(Request::encode).collect(Collectors.joining("/", "/v1/", ""));
    }

    /** Dots too, since a name may be nothing else. */
    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace(".", "%2E");
    }
}
