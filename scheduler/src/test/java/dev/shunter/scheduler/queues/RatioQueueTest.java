package dev.shunter.scheduler.queues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.shunter.scheduler.Ratios;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RatioQueueTest {
    private static final Comparator<Ranked> ORDER = (a, b) -> {
        int byRatio = Ratios.compare(b.weight, b.time, a.weight, a.time);
        return byRatio != 0 ? byRatio : Long.compare(a.order, b.order);
    };

    /** Sizes with many ties, ordinary ones, and ones whose ratios differ by less than a double can tell. */
    @ParameterizedTest
    @CsvSource({"0, 4", "0, 1000000000", "100000000000000, 3"})
    void agreesWithASortedListAsItGrowsToThreeLevelsAndDrains(long base, int spread) {
        Random random = new Random(spread);
        RatioQueue<Ranked> queue = new RatioQueue<>();
        List<Ranked> sorted = new ArrayList<>();
        for (int step = 0; step < 8000 || !sorted.isEmpty(); step++) {
            Ranked fresh =
                    item(step, base + random.nextInt(spread), base + 1 + random.nextInt(spread), random.nextInt(100));
            if (sorted.isEmpty() || random.nextInt(10) < (step < 8000 ? 7 : 2)) {
                queue.add(fresh);
                sorted.add(-1 - Collections.binarySearch(sorted, fresh, ORDER), fresh);
            } else {
                queue.remove(sorted.remove(random.nextInt(3) == 0 ? 0 : random.nextInt(sorted.size())));
            }
            if (step % 7 == 0 && !sorted.isEmpty()) {
                checkSplit(queue, sorted, sorted.get(random.nextInt(sorted.size())));
                checkSplit(queue, sorted, item(RatioQueue.NEWCOMER, fresh.weight, fresh.time, 0));
                long earliest =
                        sorted.stream().mapToLong(item -> item.earliest).min().orElseThrow();
                long time = Math.max(earliest, fresh.earliest);
                assertThat(queue.earliestStart()).isEqualTo(earliest);
                assertThat(queue.bestAt(time))
                        .isSameAs(sorted.stream()
                                .filter(item -> item.earliest <= time)
                                .findFirst()
                                .orElseThrow());
            }
            if (step % 500 == 0) {
                List<Ranked> inOrder = new ArrayList<>();
                queue.forEach(inOrder::add);
                assertThat(inOrder).isEqualTo(sorted);
            }
        }
        assertThat(queue.isEmpty()).isTrue();
        assertThat(queue.earliestStart()).isEqualTo(Agenda.NEVER);
    }

    @Test
    void theBoundOnALongQueueIsWithinAFewJobsOfTheBurden() {
        Random random = new Random(1);
        RatioQueue<Ranked> queue = new RatioQueue<>();
        IntStream.range(0, 20_000).forEach(i -> queue.add(item(i, 1000, 1 + random.nextInt(1_000_000), 0)));
        Split split = split(queue, item(RatioQueue.NEWCOMER, 1000, 500_000, 0));

        assertThat(queue.leastBurden(500, Double.POSITIVE_INFINITY))
                .isCloseTo(split.ahead() + 500.0 * split.behind(), within(500_000.0));
    }

    private static void checkSplit(RatioQueue<Ranked> queue, List<Ranked> sorted, Ranked job) {
        long ahead = 0;
        long behind = 0;
        for (Ranked other : sorted) {
            int order = ORDER.compare(other, job);
            ahead += order < 0 ? other.time : 0;
            behind += order > 0 ? other.weight : 0;
        }
        Split split = split(queue, job);
        assertThat(List.of(split.ahead(), split.behind())).isEqualTo(List.of(ahead, behind));
        if (job.order == RatioQueue.NEWCOMER && job.weight > 0) {
            double length = (double) job.time / job.weight;
            double burden = ahead + length * behind;
            for (double limit : new double[] {0, burden, Double.POSITIVE_INFINITY}) {
                assertThat(queue.leastBurden(length, limit)).isBetween(0.0, burden * (1 + 1e-13));
            }
        }
    }

    private static Split split(RatioQueue<Ranked> queue, Ranked item) {
        return queue.split(item.weight, item.time, item.order);
    }

    private static Ranked item(long order, long weight, long time, long earliest) {
        return new Ranked(weight, time, order, earliest) {};
    }
}
