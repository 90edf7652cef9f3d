package dev.shunter.streams.hosting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterDriver;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.store.PoolEntries;
import dev.shunter.streams.store.StoredInputs;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InboxTest {
    @Test
    void aFullInboxStillTakesReportsAndHasRoomAgainOnceOneIsRemoved(@TempDir Path state) {
        Tick tick = new Tick("p", 1L);
        Input large = new Input(new Envelope(Topic.ARRIVALS, 0, 0, new byte[Codec.MAX_INPUT_BYTES]), "p", tick);
        Input report = new Input(new Envelope(Topic.REPORTS, 0, 0, new byte[1]), "p", new Heartbeat("p", "w"));
        try (RouterDriver router = new RouterDriver(state, 1)) {
            Inbox inbox = new Inbox(new PoolEntries("p", router.store()).inputs());
            inbox.restore(new StoredInputs.Extent(0, 511, 511L * Codec.MAX_INPUT_BYTES));
            assertThat(inbox.hasRoomFor(large)).isTrue();
            inbox.add(large);
            assertThat(List.of(inbox.hasRoomFor(large), inbox.hasRoomFor(report)))
                    .containsExactly(false, true);
            inbox.remove(large);
            assertThat(inbox.hasRoomFor(large)).isTrue();
        }
    }
}
