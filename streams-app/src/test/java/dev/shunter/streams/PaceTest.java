package dev.shunter.streams;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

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
    void pollsAreBriefOnlyWhileATransactionIsOpenOrATaskIsBeingRestored() {
        pace.setUncommitted(true);
        assertThat(pace.shorten(USUAL, false, 0)).hasMillis(2);
        assertThat(pace.shorten(Duration.ZERO, false, 0)).isZero();

        pace.setUncommitted(false);
        assertThat(pace.shorten(USUAL, false, 0)).isEqualTo(USUAL);
        assertThat(pace.shorten(USUAL, true, 0)).hasMillis(2);
    }
}
