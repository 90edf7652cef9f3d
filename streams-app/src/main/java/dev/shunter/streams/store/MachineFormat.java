package dev.shunter.streams.store;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Resources;
import dev.shunter.streams.state.StoredMachine;
import java.util.stream.Collectors;

/** A machine's entry. */
final class MachineFormat {
    private static final EntryCodec<StoredMachine> CODEC = new EntryCodec<>(StoredMachine::new);

    private MachineFormat() {}

    static byte[] write(PoolStore.MachineEntry m) {
        return CODEC.write(new StoredMachine(
                m.name(),
                m.machineClass(),
                m.worker(),
                m.draining(),
                m.joinedAt(),
                m.freeAt(),
                m.wakeAt(),
                m.busyTime(),
                m.abilities().stream().map(Ability::name).sorted().toList(),
                m.resources().toMap(),
                m.onlyFor(),
                m.workerName()));
    }

    static PoolStore.MachineEntry read(long number, byte[] value) {
        StoredMachine m = CODEC.read(value);
        return new PoolStore.MachineEntry(
                (int) number,
                m.getName(),
                m.getMachineClass(),
                m.getWorker(),
                m.getDraining(),
                m.getJoinedAt(),
                m.getFreeAt(),
                m.getWakeAt(),
                m.getBusyTime(),
                m.getAbilities().stream().map(Ability::valueOf).collect(Collectors.toSet()),
                Resources.of(m.getResources()),
                m.getOnlyFor(),
                m.getWorkerName());
    }
}
