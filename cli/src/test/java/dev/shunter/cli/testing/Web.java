package dev.shunter.cli.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Requests to a monitor. Those with no headers of their own carry the token, if there is one. */
public record Web(URI address, String token) {

    public Web(URI address) {
        this(address, null);
    }

    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** Waits for the process to say where its dashboard is, and takes the token from the file or the address that it names. */
    public static Web signedIn(Child process) {
        URI address = of(process).address();
        Matcher place =
                Pattern.compile("password is in ([^;\\s]+)|#token=(\\w+)").matcher(process.err());
        assertThat(place.find()).isTrue();
        return new Web(
                address,
                place.group(2) != null
                        ? place.group(2)
                        : Child.read(Path.of(place.group(1))).strip());
    }

    /** Waits for the process to say where its dashboard is. */
    public static Web of(Child process) {
        Matcher address = Pattern.compile("http://\\S+/")
                .matcher(process.says("dashboard: ").err());
        assertThat(address.find()).isTrue();
        return new Web(URI.create(address.group()));
    }

    public HttpResponse<String> get(String path, String... headers) {
        return send("GET", path, "", headers);
    }

    public HttpResponse<String> post(String path, String json, String... headers) {
        return send("POST", path, json.replace('\'', '"'), headers);
    }

    public HttpResponse<String> send(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(address.resolve(path))
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .timeout(Duration.ofSeconds(30));
        String[] all = headers.length == 0 && token != null ? bearer(token) : headers;
        return CLIENT.sendAsync(
                        (all.length == 0 ? request : request.headers(all)).build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();
    }

    public JsonNode json(String path, String... headers) {
        return parse(get(path, headers).body());
    }

    public static String[] bearer(String token) {
        return new String[] {"Authorization", "Bearer " + token};
    }

    public static JsonNode parse(String json) {
        try {
            return new ObjectMapper().readTree(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public JsonNode awaitPool(String name, Predicate<JsonNode> condition) {
        return await().until(() -> json("api/pool?name=" + name), pool -> pool.has("totals") && condition.test(pool));
    }
}
