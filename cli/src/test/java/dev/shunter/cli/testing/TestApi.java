package dev.shunter.cli.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.broker.Access;
import dev.shunter.broker.Accounts;
import dev.shunter.broker.Users;
import dev.shunter.client.database.Database;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.monitor.http.ApiSettings;
import dev.shunter.monitor.http.Route;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An API in the test's own process, as under {@code --listen}. All the APIs of one directory have the same users.
 */
public final class TestApi implements AutoCloseable {
    public static final String VIEWERS_TOKEN = "0123456789abcdef";
    private static final AtomicInteger SOCKETS = new AtomicInteger();

    private final Access access;
    private final Path socket;
    private final Monitor monitor;

    TestApi(Cluster cluster, Path directory) {
        access = new Access(directory.resolve("data"));
        ApiSettings.Tls tls = access.prepareApi("localhost", InetAddress.getLoopbackAddress(), 0);
        socket = directory.resolve(SOCKETS.incrementAndGet() + ".sock");
        Accounts accounts = new Accounts(access);
        monitor = new Monitor(
                cluster,
                new HttpSettings(InetAddress.getLoopbackAddress(), 0, VIEWERS_TOKEN),
                new ApiSettings(tls, socket, true, accounts),
                new Database.Settings(directory.resolve("history"), null));
        access.announceApi("localhost", monitor.server().securePort());
        monitor.start(null);
    }

    /** Returns the token. */
    public String add(String name, boolean administrator) {
        try {
            access.users().add(new Users.User(name, administrator));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return settingsOf(name).get(HttpShunterClient.TOKEN);
    }

    public void remove(String name) throws IOException {
        assertThat(access.users().remove(name)).isTrue();
    }

    private Map<String, String> settingsOf(String name) {
        return KafkaSettings.load(access.users().fileOf(name), Map.of()).all();
    }

    /** By TLS, with that user's file. */
    public HttpShunterClient as(String name) {
        Map<String, String> settings = new HashMap<>(settingsOf(name));
        settings.put(HttpShunterClient.URL, secureAddress());
        return HttpShunterClient.connect(settings);
    }

    /** As the account of this process, which is an administrator. */
    public HttpShunterClient local() {
        return HttpShunterClient.connect(socket);
    }

    public String secureAddress() {
        return "https://localhost:" + monitor.server().securePort() + "/";
    }

    public Web web() {
        return new Web(monitor.address());
    }

    public List<Route> routes() {
        return monitor.server().routes();
    }

    @Override
    public void close() {
        monitor.close();
    }
}
