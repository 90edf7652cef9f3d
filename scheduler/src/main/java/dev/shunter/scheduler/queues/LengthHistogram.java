package dev.shunter.scheduler.queues;

import static java.util.Objects.requireNonNull;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A queue's weights and widths by <em>length</em>, which is work over weight, in bands an eighth of a doubling wide. It
 * tells the work ahead of any length to within 5%, whatever the queue's size, and all that lies in one band moves to
 * another in one step. Only whole numbers are kept, so its answers do not depend on the order of past changes.
 */
public final class LengthHistogram {
    /** The queue as one band divides it. */
    public record Sums(double workAhead, long widthAhead, long weightBehind) {}

    private static final int BANDS_PER_DOUBLING = 8;
    private static final int BLOCK = 32;
    private static final int BANDS = BLOCK * BLOCK;
    private static final int MIDDLE = BANDS / 2;
    public static final int LAST_BAND = MIDDLE - 1;
    private static final Sums NOTHING = new Sums(0, 0, 0);

    /** The band within a doubling, by the first eight bits of a fraction. */
    private static final int[] BAND_OF_FRACTION = IntStream.range(0, 256)
            .map(bits -> (int) Math.round(BANDS_PER_DOUBLING * StrictMath.log1p(bits / 256.0) / StrictMath.log(2)))
            .toArray();

    private static final double[] LENGTHS = IntStream.range(0, BANDS)
            .mapToDouble(band -> StrictMath.pow(2, (double) (band - MIDDLE) / BANDS_PER_DOUBLING))
            .toArray();

    /** The bands of four doublings. Few blocks are ever needed. */
    private static final class Block {
        final long[] weights = new long[BLOCK];
        final long[] widths = new long[BLOCK];
        long weight;
        long width;

        /** NaN when it has to be added up again. */
        double work;
    }

    private final @Nullable Block[] blocks = new Block[BLOCK];
    private int occupied;
    private long weight;

    /** The band of a product is about the sum of its factors' bands. */
    public static int band(double length) {
        return Math.getExponent(length) * BANDS_PER_DOUBLING
                + BAND_OF_FRACTION[(int) (Double.doubleToRawLongBits(length) >>> 44) & 255];
    }

    public long weight() {
        return weight;
    }

    /** Negative amounts take out what was put in. */
    public void add(int band, long moreWeight, long moreWidth) {
        int index = indexOf(band);
        Block block = blocks[index / BLOCK];
        if (block == null) {
            block = new Block();
            blocks[index / BLOCK] = block;
        }
        block.weights[index % BLOCK] += moreWeight;
        block.widths[index % BLOCK] += moreWidth;
        block.weight += moreWeight;
        block.width += moreWidth;
        block.work = Double.NaN;
        occupied = block.width == 0 ? occupied & ~(1 << (index / BLOCK)) : occupied | 1 << (index / BLOCK);
        weight += moreWeight;
    }

    /** What lies in the band itself is ahead or behind, as asked. */
    public Sums split(int band, boolean equalsAhead) {
        if (occupied == 0) {
            return NOTHING;
        }
        int end = indexOf(band) + (equalsAhead ? 1 : 0);
        double work = 0;
        long width = 0;
        long ahead = 0;
        for (int left = occupied; left != 0 && Integer.numberOfTrailingZeros(left) * BLOCK < end; left &= left - 1) {
            int first = Integer.numberOfTrailingZeros(left) * BLOCK;
            Block block = requireNonNull(blocks[first / BLOCK]);
            if (first + BLOCK <= end) {
                if (Double.isNaN(block.work)) {
                    block.work = 0;
                    for (int i = 0; i < BLOCK; i++) {
                        block.work += block.weights[i] * LENGTHS[first + i];
                    }
                }
                work += block.work;
                width += block.width;
                ahead += block.weight;
            } else {
                for (int i = 0; i < end - first; i++) {
                    work += block.weights[i] * LENGTHS[first + i];
                    width += block.widths[i];
                    ahead += block.weights[i];
                }
            }
        }
        return new Sums(work, width, weight - ahead);
    }

    private static int indexOf(int band) {
        return Math.max(0, Math.min(BANDS - 1, band + MIDDLE));
    }
}
