package dev.shunter.cli.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a person may well type, and what a command then says. */
@Tag("extended")
class SilentMistakesIT extends LiveTest {
    @Test
    void optionsAmongAJobsWordsInheritedCardsAndUnknownKeysAreNotPassedOverInSilence() {
        Child router = serve("--partitions 2");
        environment.put("SHUNTER_POOL", "p");
        environment.put("CUDA_VISIBLE_DEVICES", "2,GPU-ab");
        client("worker --class gpu --slots 3 --slot-variable CUDA_VISIBLE_DEVICES", "env")
                .exits(2)
                .says("enough for 2 slot(s), not 3");
        client("worker --class gpu --slots 2 --slot-variable CUDA_VISIBLE_DEVICES", "env")
                .says("Joined");
        String submit = "submit" + TestKafka.flags(cluster);

        assertThat(shunter(submit + "--slots 2 --wait printenv CUDA_VISIBLE_DEVICES SHUNTER_SLOTS")
                        .exits(0)
                        .err())
                .startsWith("| 2,GPU-ab\n| 0,1\n");
        shunter(submit + "--wait echo train --weight 3")
                .exits(2)
                .says("--wait --weight 3 -- echo train\n")
                .says("--wait -- echo train --weight 3\n");
        shunter(submit + "ls -h").exits(2).says("-h may be meant for 'shunter submit' or for 'ls'");
        shunter(submit + "python train.py --size=big").exits(2).says("--size=big -- python train.py\n");
        shunter(submit + "--wait echo train --epochs 3 -- x").exits(0).says("| train --epochs 3 -- x\n");
        shunter(submit + "--wait -- echo --weight 3").exits(0).says("| --weight 3\n");
        shunter(submit + "--epochs 3 -- python").exits(2).says("Unknown option");

        try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster)) {
            cluster.await(producer.send(new ProducerRecord<>(
                    cluster.name(Topic.ARRIVALS), "{\"pool\":\"p\",\"job\":\"typo\",\"wieght\":2}".getBytes(UTF_8))));
        }
        log.awaitOne(Rejection.class, any -> true);
        client("status --job typo")
                .exits(0)
                .says("Job typo in pool p: rejected")
                .says("wieght");
        router.signal("TERM").exits(0);
    }
}
