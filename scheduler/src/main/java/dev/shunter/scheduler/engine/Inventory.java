package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.packing.Stock;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** One worker's resources, and which of its GPUs are taken. All its machines share it, those that take no jobs too. */
final class Inventory {
    final Stock free;
    private final BitSet takenGpus = new BitSet();

    Inventory(Resources total) {
        this.free = new Stock(total);
    }

    /** The first of the free GPUs, as many as a job with these resources needs. See {@link Ability#SPLIT_GPUS} for the exception. */
    List<Integer> gpusFor(Resources needed, boolean split) {
        long count = needed.amountOf(Resources.GPUS);
        if (count == 0) {
            return List.of();
        }
        return IntStream.iterate(takenGpus.nextClearBit(0), gpu -> takenGpus.nextClearBit(gpu + 1))
                .skip(split && count > 1 ? Math.max(0, free.left(Resources.GPUS) - count) : 0)
                .limit(count)
                .boxed()
                .toList();
    }

    void take(Ticket job) {
        free.take(job.needs().resources());
        job.running().gpus().forEach(takenGpus::set);
    }

    void giveBack(Ticket job) {
        free.giveBack(job.needs().resources());
        job.running().gpus().forEach(takenGpus::clear);
    }

    Map<String, Long> held() {
        Map<String, Long> held = free.total().toMap();
        held.replaceAll((name, total) -> total - free.left(name));
        return held;
    }
}
