package dev.shunter.cli.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.shunter.broker.Access;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A registry behind TLS and a password, which a test can take down. .ci/check-registry.sh uses a real one. */
public final class MockRegistry implements AutoCloseable {
    final List<String> schemas = new CopyOnWriteArrayList<>();
    public final Path trustStore;
    public volatile boolean down;
    private final HttpsServer server;
    private final ObjectMapper json = new ObjectMapper();

    public MockRegistry(Path directory) throws IOException, GeneralSecurityException {
        Access access = new Access(directory);
        access.prepare("127.0.0.1");
        trustStore = access.secrets().resolve("authority.p12");
        char[] password = "shunter".toCharArray();
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(KeyStore.getInstance(access.secrets().resolve("broker.p12").toFile(), password), password);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), null, null);
        server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.createContext("/", this::answer);
        server.start();
    }

    public String url() {
        return "https://127.0.0.1:" + server.getAddress().getPort();
    }

    public synchronized int register(String schema) {
        if (!schemas.contains(schema)) {
            schemas.add(schema);
        }
        return schemas.indexOf(schema) + 1;
    }

    private void answer(HttpExchange exchange) throws IOException {
        String request = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        int status = down
                ? 500
                : ("Basic " + Base64.getEncoder().encodeToString("user:secret".getBytes(UTF_8)))
                                .equals(exchange.getRequestHeaders().getFirst("Authorization"))
                        ? 200
                        : 401;
        Map<String, Object> body = Map.of();
        if (status == 200 && !request.isEmpty()) {
            body = Map.of("id", register(json.readTree(request).get("schema").asText()));
        } else if (status == 200) {
            int id = Integer.parseInt(exchange.getRequestURI().getPath().replace("/schemas/ids/", ""));
            status = id >= 1 && id <= schemas.size() ? 200 : 404;
            body = status == 200 ? Map.of("schema", schemas.get(id - 1)) : Map.of("error_code", 40403);
        }
        byte[] bytes = json.writeValueAsBytes(body);
        exchange.sendResponseHeaders(status, bytes.length);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(bytes);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
