package dev.shunter.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RatioQueueTest {
    private static final Comparator<Ticket> ORDER = (a, b) -> {
        int byRatio = Ratios.compare(b.weight, b.expectedTime, a.weight, a.expectedTime);
        return byRatio != 0 ? byRatio : Long.compare(a.arrival, b.arrival);
    };

    /** Sizes with many ties, ordinary ones, and ones whose ratios differ by less than a double can tell. */
    @ParameterizedTest
    @CsvSource({"0, 4", "0, 1000000000", "100000000000000, 3"})
    void agreesWithASortedListAsItGrowsToThreeLevelsAndDrains(long base, int spread) {
        Random random = new Random(spread);
        RatioQueue queue = new RatioQueue();
        List<Ticket> sorted = new ArrayList<>();
        for (int step = 0; step < 8000 || !sorted.isEmpty(); step++) {
            Ticket fresh =
                    ticket(step, base + random.nextInt(spread), base + 1 + random.nextInt(spread), random.nextInt(100));
            if (sorted.isEmpty() || random.nextInt(10) < (step < 8000 ? 7 : 2)) {
                queue.add(fresh);
                sorted.add(-1 - Collections.binarySearch(sorted, fresh, ORDER), fresh);
            } else {
                queue.remove(sorted.remove(random.nextInt(3) == 0 ? 0 : random.nextInt(sorted.size())));
            }
            if (step % 7 == 0 && !sorted.isEmpty()) {
                checkSplit(queue, sorted, sorted.get(random.nextInt(sorted.size())));
                checkSplit(queue, sorted, ticket(Auction.NEWCOMER, fresh.weight, fresh.expectedTime, 0));
                long earliest =
                        sorted.stream().mapToLong(ticket -> ticket.time).min().orElseThrow();
                long time = Math.max(earliest, fresh.time);
                assertThat(queue.earliestStart()).isEqualTo(earliest);
                assertThat(queue.bestAt(time))
                        .isSameAs(sorted.stream()
                                .filter(ticket -> ticket.time <= time)
                                .findFirst()
                                .orElseThrow());
            }
            if (step % 500 == 0) {
                List<Ticket> inOrder = new ArrayList<>();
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
        RatioQueue queue = new RatioQueue();
        IntStream.range(0, 20_000).forEach(i -> queue.add(ticket(i, 1000, 1 + random.nextInt(1_000_000), 0)));
        Quote quote = split(queue, ticket(Auction.NEWCOMER, 1000, 500_000, 0));

        assertThat(queue.leastBurden(500, Double.POSITIVE_INFINITY))
                .isCloseTo(quote.ahead + 500.0 * quote.behind, within(500_000.0));
    }

    private static void checkSplit(RatioQueue queue, List<Ticket> sorted, Ticket job) {
        long ahead = 0;
        long behind = 0;
        for (Ticket other : sorted) {
            int order = ORDER.compare(other, job);
            ahead += order < 0 ? other.expectedTime : 0;
            behind += order > 0 ? other.weight : 0;
        }
        Quote quote = split(queue, job);
        assertThat(List.of(quote.ahead, quote.behind)).isEqualTo(List.of(ahead, behind));
        if (job.arrival == Auction.NEWCOMER && job.weight > 0) {
            double length = (double) job.expectedTime / job.weight;
            double burden = ahead + length * behind;
            for (double limit : new double[] {0, burden, Double.POSITIVE_INFINITY}) {
                assertThat(queue.leastBurden(length, limit)).isBetween(0.0, burden * (1 + Auction.MARGIN / 10));
            }
        }
    }

    private static Quote split(RatioQueue queue, Ticket job) {
        Quote quote = new Quote(ReleaseFactor.TWO_THIRDS);
        quote.weight = job.weight;
        quote.expectedTime = job.expectedTime;
        queue.split(quote, job.arrival);
        return quote;
    }

    private static Ticket ticket(long arrival, long weight, long time, long earliestStart) {
        Ticket ticket = new Ticket(arrival, new Job("j", 0, weight, RunTimes.exactly(Map.of("c", time))));
        ticket.expectedTime = time;
        ticket.time = earliestStart;
        return ticket;
    }
}
