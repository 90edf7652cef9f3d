package dev.shunter.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ServeIT extends LiveTest {
    @Test
    @Tag("extended")
    void theEmbeddedBrokersDataSurvivesARestartAndAKill() {
        int port = freePort();
        String serve = "serve --http-port 0 --kafka-port " + port;
        cluster = new Cluster("localhost:" + port, Topic.DEFAULT_PREFIX);
        Child first = shunter(serve).says("ready");
        assertThat(shunter(serve + " --data-dir other").exits(1).err()).contains("port " + port, "in use");
        assertThat(shunter("serve --kafka-port 0").exits(1).err()).contains("is using the data directory");
        client("pool open p --policy tight").exits(0);
        client("submit --pool p --time cpu=0.1s --id before-stop").exits(0);
        first.signal("TERM").exits(0);

        Child second = shunter(serve).says("ready");
        client("submit --pool p --time cpu=0.1s --id before-kill").exits(0);
        second.close();

        shunter(serve).says("ready");
        worker("--class cpu");
        client("submit --pool p --time cpu=0.1s --id before-stop --wait").exits(0);
        client("submit --pool p --time cpu=0.1s --id before-kill --wait").exits(0);
        assertThat(runs()).hasSize(2);
        assertThat(client("pool list").exits(0).out()).containsPattern("p +live +tight +open");
    }

    @Test
    @Tag("extended")
    void aStandbyKeepsItsStateAtAHandOverThoughNoJobHasFinished() {
        environment.put("SHUNTER_LOG", "info");
        Child first = serve("--partitions 1");
        send(job("before"));
        log.awaitCount(1, Hold.class, any -> true);
        Child second = serve("--data-dir second").says("was added to the state updater");

        first.signal("TERM");
        send(job("after"));
        await().until(() -> !first.isAlive());
        send(job("last"));

        log.awaitCount(3, Hold.class, any -> true);
        assertThat(second.err()).doesNotContainIgnoringCase("corrupt");
    }

    @Test
    @Tag("extended")
    void aTransactionThatWasOpenAtARestartEnds() {
        int port = freePort();
        cluster = new Cluster("127.0.0.1:" + port, "t");
        TopicPartition partition = new TopicPartition("t", 0);
        Map<String, Object> config = Map.of(
                "bootstrap.servers",
                cluster.bootstrapServers(),
                "transactional.id",
                "t",
                "transaction.timeout.ms",
                3000);
        try (EmbeddedBroker broker = EmbeddedBroker.start(directory.resolve("kafka"), port)) {
            assertThat(broker.bootstrapServers()).isEqualTo(cluster.bootstrapServers());
            cluster.await(cluster.admin()
                    .createTopics(List.of(new NewTopic("t", 1, (short) 1)))
                    .all());
            KafkaProducer<byte[], byte[]> producer =
                    new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
            producer.initTransactions();
            producer.beginTransaction();
            cluster.await(producer.send(new ProducerRecord<>("t", new byte[1])));
            producer.close(Duration.ZERO);
        }
        try (EmbeddedBroker unused = EmbeddedBroker.start(directory.resolve("kafka"), port)) {
            ListOffsetsOptions committed = new ListOffsetsOptions(IsolationLevel.READ_COMMITTED);
            await().ignoreException(ClusterException.class)
                    .atMost(Duration.ofSeconds(40))
                    .until(() -> cluster.await(cluster.admin()
                                            .listOffsets(Map.of(partition, OffsetSpec.latest()), committed)
                                            .all())
                                    .get(partition)
                                    .offset()
                            == 2);
        }
    }

    @Test
    void recordsOnAnyPartitionAndWithNoKeyReachTheirPool() {
        serve("");
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster)) {
            for (int partition = 0; partition < cluster.probe().partitions(); partition++) {
                cluster.await(producer.send(new ProducerRecord<>(
                        cluster.name(Topic.ARRIVALS),
                        partition,
                        "p".getBytes(UTF_8),
                        "{\"time\":{\"cpu\":1}}".getBytes(UTF_8))));
                cluster.await(producer.send(new ProducerRecord<>(
                        cluster.name(Topic.ARRIVALS),
                        partition,
                        null,
                        "{\"pool\":\"p\",\"slots\":0}".getBytes(UTF_8))));
            }
        }
        assertThat(log.awaitCount(8, Hold.class, any -> true))
                .extracting(Hold::getJob)
                .doesNotHaveDuplicates();
        assertThat(log.awaitCount(8, Rejection.class, any -> true))
                .extracting(Rejection::getPartition)
                .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 7);
        assertThat(log.of(PoolChange.class)).hasSize(1);
    }

    @Test
    void topicsThatDoNotFitAndStateFromANewerReleaseAreRefused() {
        cluster = TestKafka.newCluster();
        List<NewTopic> misfits = List.of(
                new NewTopic(cluster.name(Topic.ARRIVALS), 3, (short) 1),
                new NewTopic(cluster.name(Topic.STATUS), 2, (short) 1));
        cluster.await(cluster.admin().createTopics(misfits).all());
        assertThat(client("serve --http-port 0 --partitions 3").exits(1).err())
                .contains(
                        "status has 2 partitions, and needs 3", "status has cleanup.policy=delete, and needs compact");
        cluster.close();

        cluster = TestKafka.newCluster();
        serve("--partitions 1").signal("TERM").exits(0);
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster)) {
            cluster.await(producer.send(
                    new ProducerRecord<>(cluster.prefix() + "-pools-changelog", new byte[] {1}, new byte[] {5})));
        }
        assertThat(client("serve --http-port 0").exits(1).err()).contains("the stored state has format version 5");
        write("shunter-data/format-version", "5\n");
        assertThat(client("serve --http-port 0").exits(1).err()).contains("has format version 5");
    }

    @Test
    void aTopicThatDoesNotFitIsNamedAndTheRouterExits() {
        cluster = TestKafka.newCluster();
        cluster.await(cluster.admin()
                .createTopics(List.of(new NewTopic(cluster.name(Topic.ESTIMATES), 3, (short) 1)))
                .all());
        client("serve --http-port 0 --partitions 1").exits(1).says(cluster.name(Topic.ESTIMATES) + " has 3 partitions");
    }

    @Test
    void withNoBrokerOrNoRouterACommandSaysSo() {
        serve("").signal("TERM").exits(0);
        String nowhere = " --bootstrap-server 127.0.0.1:" + freePort();
        List<Child> noBroker = List.of(shunter("status" + nowhere), shunter("submit --pool p --time cpu=1s" + nowhere));
        List<Child> noRouter = List.of(
                client("status"),
                client("submit --pool p --time cpu=1s"),
                client("worker --pool p --class cpu --start-timeout 1s", "./job.sh"));
        write("tls.properties", "security.protocol=SSL\n");
        client("status --config tls.properties").exits(1).says("has no TLS");
        noBroker.forEach(child -> assertThat(child.exits(1).err()).contains("no Kafka broker answers"));
        noRouter.forEach(child -> assertThat(child.exits(1).err()).contains("no router is running"));
        assertThat(client("worker --pool p --class cpu", "./missing.sh")
                        .exits(2)
                        .err())
                .contains("cannot start the program './missing.sh'");
        assertThat(client("submit --pool p --time cpu=1s --id " + "x".repeat(257))
                        .exits(2)
                        .err())
                .contains("limit of 256 bytes");
    }
}
