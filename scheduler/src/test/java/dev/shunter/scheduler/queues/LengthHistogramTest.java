package dev.shunter.scheduler.queues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LengthHistogramTest {
    private record Item(long weight, double work) {
        int band() {
            return LengthHistogram.band(work / weight);
        }
    }

    @Test
    void theWorkAheadIsWithinFivePerCentAndOwesNothingToThePast() {
        Random random = new Random(1);
        List<Item> items = Stream.generate(
                        () -> new Item(1 + random.nextInt(1_000_000), Math.exp(15 + 5 * random.nextGaussian())))
                .limit(400)
                .toList();
        List<Item> kept = items.subList(0, 30);
        LengthHistogram worn = new LengthHistogram();
        LengthHistogram fresh = new LengthHistogram();
        items.forEach(item -> worn.add(item.band(), item.weight, 2));
        worn.split(LengthHistogram.LAST_BAND, true);
        items.subList(30, 400).forEach(item -> worn.add(item.band(), -item.weight, -2));
        kept.forEach(item -> fresh.add(item.band(), item.weight, 2));

        for (Item at : kept) {
            LengthHistogram.Sums sums = worn.split(at.band(), true);
            List<Item> ahead =
                    kept.stream().filter(item -> item.band() <= at.band()).toList();
            assertThat(sums).isEqualTo(fresh.split(at.band(), true));
            assertThat(sums.workAhead())
                    .isCloseTo(ahead.stream().mapToDouble(Item::work).sum(), withinPercentage(5));
            assertThat(sums.widthAhead()).isEqualTo(2L * ahead.size());
            assertThat(sums.weightBehind())
                    .isEqualTo(fresh.weight()
                            - ahead.stream().mapToLong(Item::weight).sum());
        }
    }
}
