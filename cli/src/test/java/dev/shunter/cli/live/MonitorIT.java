package dev.shunter.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.Web;
import dev.shunter.client.database.Database;
import dev.shunter.kafka.Cluster;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.Topic;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class MonitorIT extends LiveTest {
    @Test
    @Tag("extended")
    void lateMonitorsEndWithTheSameTotalsEvenAfterRetention() {
        Web before = Web.signedIn(serve("--wire json"));
        Child replay = client("replay " + EXAMPLE + " " + MACHINES + " --pool r --speed 12000 --json");
        before.awaitPool("r", pool -> pool.at("/totals/succeeded").asInt() > 500);
        try (Monitor halfway = monitor()) {
            Web late = new Web(halfway.address());
            assertThat(late.awaitPool("r", any -> true).get("phase").asText()).isEqualTo("open");
            JsonNode summary = replay.exits(0).json();
            JsonNode end = closed(before);
            assertThat(end.at("/totals/succeeded").asInt()).isEqualTo(2000);
            assertThat(end.at("/totals/weighted_mean_flow_time").asDouble())
                    .isCloseTo(summary.get("weighted_mean_flow_time").asDouble(), withinPercentage(1e-9));
            assertThat(closed(late).get("totals")).isEqualTo(end.get("totals"));
            assertThat(before.get("metrics").body())
                    .contains("shunter_jobs_completed_total{mode=\"replay\",outcome=\"succeeded\",pool=\"r\"} 2000.0");

            Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
            Topic.EVENTS.forEach(topic -> all.put(
                    new TopicPartition(
                            cluster.name(topic),
                            Cluster.partitionOf("r", cluster.probe().partitions())),
                    RecordsToDelete.beforeOffset(-1)));
            cluster.await(cluster.admin().deleteRecords(all).all());
            try (Monitor afterwards = monitor()) {
                JsonNode seen = closed(new Web(afterwards.address()));
                assertThat(seen.get("runs")).isEmpty();
                assertThat(List.of(seen.get("totals"), seen.get("classes")))
                        .containsExactly(end.get("totals"), end.get("classes"));
            }
        }
    }

    @Test
    void watchPrintsEventsInOrderWithNoControlCharacter() {
        serve("");
        String hostile = "a\u001b[2J\u009b\n";
        send(job(hostile));
        log.awaitOne(Hold.class, any -> true);
        Child live = client("watch --kind completion,rejection --pool p").says("watching");
        send(new CancelJob("p", hostile), job(hostile), job("other"));
        assertThat(live.says("already_finished").signal("TERM").exits(0).out())
                .hasLineCount(2)
                .contains("job a\\u001b[2J\\u009b\\u000a cancelled")
                .doesNotContain("\u001b", "\u009b");

        log.awaitCount(2, Hold.class, any -> true);
        List<String> lines =
                client("watch --json --no-follow").exits(0).out().lines().toList();
        assertThat(lines)
                .noneMatch(line -> line.chars().anyMatch(Character::isISOControl))
                .hasSameSizeAs(log.all());
        for (int i = 0; i < lines.size(); i++) {
            assertThat(Codec.decode(Topic.of(log.all().get(i)), lines.get(i).getBytes(UTF_8)))
                    .isEqualTo(log.all().get(i));
        }
    }

    @Test
    void readinessFollowsTheRouterAndStrangersAreTurnedAway() throws IOException {
        Child serve = serve("");
        Web own = Web.signedIn(serve);
        await().until(() -> own.get("readyz").statusCode() == 200);
        assertThat(statusFor(own, "localhost:1")).contains("401");
        assertThat(statusFor(own, "localhost.example.org")).contains("403");
        assertThat(client("monitor --no-auth --http-host 0.0.0.0").exits(2).err())
                .contains("needs a token");
        assertThat(client("monitor --http-port " + own.address().getPort())
                        .exits(1)
                        .err())
                .contains("in use");

        String token = "0123456789abcdef";
        try (Monitor guarded = new Monitor(
                cluster,
                new HttpSettings(InetAddress.getLoopbackAddress(), 0, token),
                new Database.Settings(directory.resolve("history"), null))) {
            guarded.start(null);
            Web web = new Web(guarded.address());
            assertThat(Stream.of("", "metrics", "api/pools")
                            .map(path -> web.get(path, "Authorization", "Bearer wrong")
                                    .statusCode()))
                    .containsOnly(401);
            assertThat(web.get("metrics", "Authorization", "Bearer " + token).statusCode())
                    .isEqualTo(200);
            assertThat(web.get(
                                    "",
                                    "Authorization",
                                    "Basic " + Base64.getEncoder().encodeToString(("me:" + token).getBytes(UTF_8)))
                            .statusCode())
                    .isEqualTo(200);
            await().until(() -> web.get("readyz").statusCode() == 200);
            serve.signal("TERM").exits(0);
            await().until(() -> web.get("readyz").body().contains("no router"));
            assertThat(List.of(
                            web.get("readyz").statusCode(), web.get("healthz").statusCode()))
                    .containsExactly(503, 200);
        }
    }

    private Monitor monitor() {
        Monitor monitor = new Monitor(
                cluster,
                new HttpSettings(InetAddress.getLoopbackAddress(), 0, null),
                new Database.Settings(directory.resolve("history"), null));
        monitor.start(null);
        return monitor;
    }

    private static JsonNode closed(Web web) {
        return web.awaitPool("r", pool -> pool.get("phase").asText().equals("closed"));
    }

    /** Java's HTTP client will not send a Host header of one's choosing. */
    private static String statusFor(Web web, String host) throws IOException {
        try (Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), web.address().getPort())) {
            socket.getOutputStream().write(("GET /api/pools HTTP/1.1\r\nHost: " + host + "\r\n\r\n").getBytes(UTF_8));
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
        }
    }
}
