package dev.shunter.streams.records;

import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.OwnerView;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolView;
import dev.shunter.schemas.ChosenWorkers;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.LostWorker;
import dev.shunter.schemas.PoolFacts;
import dev.shunter.schemas.WorkerPause;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;

/** The part of a pool's status that says what an administrator has set, and which workers are absent. */
public final class PoolFactsHeader {
    private static final int NAMES_OF_A_LACK = 10;

    private PoolFactsHeader() {}

    /** Empty if there is nothing to say. */
    public static Map<String, SpecificRecordBase> of(Pool pool, PoolView view, List<OwnerView> owners) {
        Map<String, Integer> caps = new TreeMap<>();
        Map<String, Long> held = new TreeMap<>();
        for (OwnerView owner : owners) {
            caps.put(owner.owner(), owner.share().gpuCap());
            held.put(owner.owner(), owner.gpus());
        }
        caps.values().removeIf(cap -> cap == 0);
        held.values().removeIf(gpus -> gpus == 0);
        Note.Rules rules = pool.rules();
        PoolFacts facts = new PoolFacts(
                rules.defaultTimeLimit(),
                rules.maxTimeLimit(),
                rules.defaultMemoryPerSlot(),
                rules.partitions(),
                caps,
                held,
                pool.pauses().stream().map(PoolFactsHeader::of).toList(),
                pool.lost().stream().map(PoolFactsHeader::of).toList(),
                view.lacks().stream().allMatch(lack -> lack.workers().isAny())
                        ? List.of()
                        : view.lacks().stream()
                                .map(lack -> new ChosenWorkers(
                                        first(lack.workers().on()),
                                        first(lack.workers().notOn())))
                                .toList());
        return facts.equals(PoolRecords.NO_FACTS) ? Map.of() : Map.of(Codec.FACTS_HEADER, facts);
    }

    private static WorkerPause of(Note.Pause pause) {
        return new WorkerPause(
                pause.worker(), pause.reason(), pause.by(), Instant.ofEpochMilli(pause.from() / 1000), pause.begun());
    }

    private static LostWorker of(Note.Lost lost) {
        return new LostWorker(
                lost.worker(),
                lost.machineClass(),
                lost.slots(),
                lost.memory(),
                (int) lost.gpus(),
                Instant.ofEpochMilli(lost.time() / 1000));
    }

    private static List<String> first(Set<String> names) {
        return names.stream().sorted().limit(NAMES_OF_A_LACK).toList();
    }
}
