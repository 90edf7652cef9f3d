package dev.shunter.streams.workarounds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterDriver;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PollShortenerTest {
    private static final Duration USUAL = Duration.ofMillis(100);

    private final PollShortener shortener = new PollShortener();

    @Test
    void aPollEndsByTheFirstDeadlineAndNeverSpins() {
        shortener.wakeBy("one", 1040);
        shortener.wakeBy("other", 5000);
        assertThat(shortener.shorten(USUAL, false, 1000)).hasMillis(40);
        assertThat(shortener.shorten(USUAL, false, 2000)).hasMillis(2);

        shortener.clear("one");
        assertThat(shortener.shorten(USUAL, false, 2000)).isEqualTo(USUAL);
    }

    @Test
    void aPoolsTimerBoundsItsThreadsPollUntilTheTaskCloses(@TempDir Path state) {
        Duration minute = Duration.ofMinutes(1);
        long now = RouterDriver.START.toEpochMilli();
        try (RouterDriver router = new RouterDriver(state, 1)) {
            // A task that has just started first saves its bookmarks.
            router.jump(Duration.ofMillis(1));
            router.json(Topic.ARRIVALS, "{'pool':'p','time':{'m':1}}");
            // Its next status is due then.
            assertThat(PollShortener.ofThisThread().shorten(minute, false, now)).hasMillis(251);
        }
        assertThat(PollShortener.ofThisThread().shorten(minute, false, now)).isEqualTo(minute);
    }

    @Test
    void pollsAreBriefOnlyWhileATransactionIsOpenOrATaskIsBeingRestored() {
        shortener.setUncommitted(true);
        assertThat(shortener.shorten(USUAL, false, 0)).hasMillis(2);
        assertThat(shortener.shorten(Duration.ZERO, false, 0)).isZero();

        shortener.setUncommitted(false);
        assertThat(shortener.shorten(USUAL, false, 0)).isEqualTo(USUAL);
        assertThat(shortener.shorten(USUAL, true, 0)).hasMillis(2);
    }
}
