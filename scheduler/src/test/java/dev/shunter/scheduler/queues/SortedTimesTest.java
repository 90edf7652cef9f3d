package dev.shunter.scheduler.queues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SortedTimesTest {
    /** At the larger origin, the sums wrap around. */
    @ParameterizedTest
    @CsvSource({"0, 50", "100000000000000000, 1000000"})
    void agreesWithASortedList(long origin, int spread) {
        Random random = new Random(spread);
        SortedTimes times = new SortedTimes();
        List<Long> sorted = new ArrayList<>();
        for (int step = 0; step < 3000 || !sorted.isEmpty(); step++) {
            if (sorted.isEmpty() || random.nextInt(10) < (step < 3000 ? 7 : 2)) {
                long time = origin + random.nextInt(spread);
                int count = 1 + random.nextInt(2);
                times.add(time, count);
                sorted.addAll(Collections.nCopies(count, time));
                Collections.sort(sorted);
            } else {
                times.remove(sorted.remove(random.nextInt(sorted.size())), 1);
            }
            int atOrigin =
                    sorted.isEmpty() ? 1 : random.nextBoolean() ? random.nextInt(3) : -random.nextInt(sorted.size());
            double amount = random.nextDouble() * spread * (1 + sorted.size());
            double level = times.level(origin, atOrigin, amount);
            assertThat(Math.max(0, atOrigin) * level
                            + sorted.stream()
                                    .skip(Math.max(0, -atOrigin))
                                    .mapToDouble(time -> Math.max(0, level - (double) (time - origin)))
                                    .sum())
                    .isCloseTo(amount, withinPercentage(1e-6));
            if (!sorted.isEmpty()) {
                int rank = random.nextInt(sorted.size());
                assertThat(times.get(rank)).isEqualTo(sorted.get(rank));
            }
        }
    }
}
