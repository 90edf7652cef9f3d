package dev.shunter.kafka.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Text;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSocketFactory;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The few calls of Confluent's REST API that Shunter needs. Failures are {@link ClusterException}s. */
final class RegistryApi {
    private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_REFERENCES = 64;

    private record Answer(String url, int status, JsonNode body) {
        /** Confluent's gives 500 for passing faults too, such as while it has no leader. */
        boolean mayPass() {
            return status >= 500 || status == 408 || status == 429;
        }

        /** A proxy or a wrong path gives 404 too, but without a registry's code. */
        boolean isNotFound() {
            return status == 404
                    && body.path("error_code").asInt() / 100 == 404
                    && body.path("error_code").asInt() > 40400;
        }
    }

    private record Server(String url, @Nullable String credentials) {}

    private final List<Server> servers;

    /** The one that is asked first: the last to have answered. */
    private volatile int preferred;

    private final @Nullable SSLSocketFactory tls;
    private final ObjectMapper json = new ObjectMapper();

    /** Throws {@link IllegalArgumentException} if the settings cannot be used. */
    RegistryApi(Map<String, String> settings) {
        this.servers = Stream.of(
                        requireNonNull(settings.get(SchemaRegistry.URL)).strip().split("\\s*,\\s*(?=\\w+://)|,$"))
                .map(address -> server(address, settings))
                .toList();
        this.tls = RegistryTrust.of(settings);
    }

    private static Server server(String address, Map<String, String> settings) {
        try {
            URI given = new URI(address);
            if (given.getHost() == null
                    || !List.of("http", "https").contains(String.valueOf(given.getScheme()))
                    || given.getQuery() != null) {
                throw new URISyntaxException("", "");
            }
            String url = new URI(
                            given.getScheme(),
                            null,
                            given.getHost(),
                            given.getPort(),
                            given.getPath().replaceFirst("/+$", ""),
                            null,
                            null)
                    .toASCIIString();
            String credentials = Stream.of(
                            settings.get("schema.registry.basic.auth.user.info"),
                            settings.get("basic.auth.user.info"),
                            given.getUserInfo())
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
            return new Server(url, credentials);
        } catch (URISyntaxException e) {
            // Its message would quote a password.
            throw new IllegalArgumentException(
                    "the schema registry's address must be like https://HOST:PORT or http://HOST:PORT/PATH, or several with commas between");
        }
    }

    /** Returns its id. One that an administrator has registered will do where this client may not. */
    int register(String subject, Schema schema) {
        String path = "/subjects/" + URLEncoder.encode(subject, UTF_8);
        String request =
                json.createObjectNode().put("schema", schema.toString()).toString();
        Answer answer = call(path + "/versions", request);
        Answer found = answer.status == 200 ? answer : call(path, request);
        if (found.status != 200 || !found.body.path("id").isInt()) {
            throw refusal("register the subject " + subject, found.mayPass() ? found : answer);
        }
        return found.body.get("id").intValue();
    }

    /** Null if the registry says that it has no such id. */
    @Nullable
    WriterSchema fetch(int id) {
        Answer answer = call("/schemas/ids/" + id, null);
        if (answer.isNotFound()) {
            return null;
        }
        try {
            return WriterSchema.of(parse(answer, new Schema.Parser(), new HashSet<>()));
        } catch (AvroRuntimeException | IllegalArgumentException | NullPointerException e) {
            return WriterSchema.refusing("is not an Avro schema that can be read");
        }
    }

    private Schema parse(Answer answer, Schema.Parser parser, Set<String> named) {
        if (answer.status != 200 || !answer.body.path("schema").isTextual()) {
            throw refusal("give a schema", answer);
        }
        for (JsonNode reference : answer.body.path("references")) {
            if (named.add(reference.path("name").asText()) && named.size() <= MAX_REFERENCES) {
                Answer part = call(
                        "/subjects/"
                                + URLEncoder.encode(reference.path("subject").asText(), UTF_8) + "/versions/"
                                + reference.path("version").asInt(),
                        null);
                if (!part.isNotFound()) {
                    parse(part, parser, named);
                }
            }
        }
        return parser.parse(answer.body.get("schema").textValue());
    }

    /** Tries each server in turn, until one gives an answer that waiting would not change. */
    private Answer call(String path, @Nullable String request) {
        int first = preferred;
        for (int tried = 1; ; tried++) {
            int index = (first + tried - 1) % servers.size();
            try {
                Answer answer = call(servers.get(index), path, request);
                if (!answer.mayPass() || tried == servers.size()) {
                    preferred = index;
                    return answer;
                }
            } catch (ClusterException e) {
                if (!e.isAbsence() || tried == servers.size()) {
                    throw e;
                }
            }
        }
    }

    private Answer call(Server server, String path, @Nullable String request) {
        String url = server.url;
        String credentials = server.credentials;
        try {
            HttpURLConnection connection =
                    (HttpURLConnection) URI.create(url + path).toURL().openConnection();
            if (tls != null && connection instanceof HttpsURLConnection secure) {
                secure.setSSLSocketFactory(tls);
            }
            connection.setConnectTimeout(TIMEOUT_MILLIS);
            connection.setReadTimeout(TIMEOUT_MILLIS);
            connection.setInstanceFollowRedirects(false);
            connection.setRequestProperty("Accept", MEDIA_TYPE + ", application/json");
            if (credentials != null) {
                connection.setRequestProperty(
                        "Authorization", "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)));
            }
            if (request != null) {
                connection.setRequestProperty("Content-Type", MEDIA_TYPE);
                connection.setDoOutput(true);
                connection.getOutputStream().write(request.getBytes(UTF_8));
            }
            int status = connection.getResponseCode();
            try (InputStream in = status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
                return new Answer(url, status, read(in == null ? new byte[0] : in.readNBytes(MAX_BYTES)));
            }
        } catch (SSLHandshakeException e) {
            throw new ClusterException("the schema registry at " + url
                    + " is not trusted; check schema.registry.ssl.truststore.location: " + e.getMessage());
        } catch (IOException e) {
            throw ClusterException.absence("no schema registry answers at " + url + ": " + e.getMessage());
        }
    }

    private JsonNode read(byte[] body) {
        try {
            return json.readTree(body);
        } catch (IOException e) {
            return MissingNode.getInstance();
        }
    }

    private static ClusterException refusal(String what, Answer answer) {
        String message = "the schema registry at " + answer.url + " did not " + what + ": HTTP " + answer.status + " "
                + (answer.status == 401 || answer.status == 403
                        ? "(check basic.auth.user.info)"
                        : Text.excerpt(answer.body.path("message").asText()));
        return answer.mayPass() ? ClusterException.absence(message.strip()) : new ClusterException(message.strip());
    }
}
