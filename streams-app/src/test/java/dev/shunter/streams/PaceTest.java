package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaceTest {
    private static final Duration USUAL = Duration.ofMillis(100);

    private final Pace pace = new Pace();

    @Test
    void aPollEndsByTheFirstDeadlineAndNeverSpins() {
        pace.wakeBy("one", 1040);
        pace.wakeBy("other", 5000);
        assertThat(pace.shorten(USUAL, false, 1000)).hasMillis(40);
        assertThat(pace.shorten(USUAL, false, 2000)).hasMillis(2);

        pace.clear("one");
        assertThat(pace.shorten(USUAL, false, 2000)).isEqualTo(USUAL);
    }

    @Test
    void aPoolsTimerBoundsItsThreadsPollUntilTheTaskCloses(@TempDir Path state) {
        Duration minute = Duration.ofMinutes(1);
        long now = RouterDriver.START.toEpochMilli();
        try (RouterDriver router = new RouterDriver(state, 1)) {
            router.json(Topic.ARRIVALS, "{'pool':'p','time':{'m':1}}");
            // Its next status is due then.
            assertThat(Pace.ofThisThread().shorten(minute, false, now)).hasMillis(250);
        }
        assertThat(Pace.ofThisThread().shorten(minute, false, now)).isEqualTo(minute);
    }

    @Test
    void pollsAreBriefOnlyWhileATransactionIsOpenOrATaskIsBeingRestored() {
        pace.setUncommitted(true);
        assertThat(pace.shorten(USUAL, false, 0)).hasMillis(2);
        assertThat(pace.shorten(Duration.ZERO, false, 0)).isZero();

        pace.setUncommitted(false);
        assertThat(pace.shorten(USUAL, false, 0)).isEqualTo(USUAL);
        assertThat(pace.shorten(USUAL, true, 0)).hasMillis(2);
    }
}
