package dev.shunter.streams.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.avro.AvroBinary;
import dev.shunter.kafka.ClusterException;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.PoolStore;
import dev.shunter.scheduler.Resources;
import dev.shunter.streams.legacy.Versions;
import dev.shunter.streams.records.Translator;
import dev.shunter.streams.state.StoredMachine;
import dev.shunter.streams.state.StoredMachine3;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.utils.Bytes;

/**
 * The bytes of the {@code pools} store.
 *
 * <p>A key is the pool's name, a zero byte, a kind, and an 8-byte number or a note's name, so a pool's entries lie
 * together with its own entry first. A value is a format version and an Avro record.
 *
 * <p>Each entry is written in the oldest of the {@link Versions} that can hold it, so nothing is rewritten at an upgrade.
 */
final class StoreFormat {

    static final byte POOL = 0;
    static final byte MACHINE = 1;
    static final byte JOB = 2;
    static final byte INPUT = 3;
    static final byte NOTE = 4;
    private static final byte TASKS = 5;
    private static final byte SWEEP_ATTRIBUTION = 6;

    static final byte ENVIRONMENT = 7;
    static final byte ENVIRONMENT_BY_TIME = 8;
    static final byte DEFERRED_INPUT = 9;
    private static final int SUFFIX = 2 + Long.BYTES;

    private static final AvroBinary<StoredMachine> MACHINES = new AvroBinary<>(StoredMachine::new);

    private static final AvroBinary<StoredMachine3> ABLE_MACHINES = new AvroBinary<>(StoredMachine3::new);

    record Key(String pool, byte kind, long number, String label) {}

    private StoreFormat() {}

    static Bytes key(byte[] pool, byte kind, long number) {
        return Bytes.wrap(ByteBuffer.allocate(pool.length + SUFFIX)
                .put(pool)
                .put((byte) 0)
                .put(kind)
                .putLong(number)
                .array());
    }

    static Bytes noteKey(String pool, String note) {
        return Bytes.wrap((pool + '\0' + (char) NOTE + note).getBytes(UTF_8));
    }

    /** Under the empty name, where release 2 passes it over. */
    static Bytes tasksKey(String pool, String array) {
        return Bytes.wrap(("\0" + (char) TASKS + pool + '\0' + array).getBytes(UTF_8));
    }

    static Bytes sweepAttributionKey(String pool) {
        return Bytes.wrap(("\0" + (char) SWEEP_ATTRIBUTION + pool).getBytes(UTF_8));
    }

    /** A note's name is given back as its label. */
    static Key readKey(Bytes key) {
        byte[] bytes = key.get();
        int end = 0;
        while (bytes[end] != 0) {
            end++;
        }
        String pool = new String(bytes, 0, end, UTF_8);
        return bytes[end + 1] == NOTE
                ? new Key(pool, NOTE, 0, new String(bytes, end + 2, bytes.length - end - 2, UTF_8))
                : new Key(pool, bytes[end + 1], ByteBuffer.wrap(bytes).getLong(end + 2), "");
    }

    static void checkVersion(byte[] value) {
        if (value[0] < Versions.FIRST || value[0] > Versions.CURRENT) {
            throw new ClusterException("the stored state has format version " + Byte.toUnsignedInt(value[0])
                    + ", and this release reads only up to version " + Versions.CURRENT
                    + "; run the newer release that wrote it");
        }
    }

    static byte[] write(PoolStore.MachineEntry m) {
        StoredMachine base = new StoredMachine(
                m.name(),
                m.machineClass(),
                m.worker(),
                m.draining(),
                m.joinedAt(),
                m.freeAt(),
                m.wakeAt(),
                m.busyTime());
        if (m.abilities().isEmpty() && m.resources().isEmpty() && m.onlyFor() == null) {
            return write(Versions.FIRST, MACHINES, base);
        }
        List<String> abilities = Stream.concat(
                        m.abilities().stream().map(Ability::name).sorted(),
                        Stream.ofNullable(m.onlyFor()).map(user -> LaunchSettings.ONLY_FOR + user))
                .toList();
        return write(
                m.onlyFor() == null ? Versions.THIRD : Versions.CURRENT,
                ABLE_MACHINES,
                new StoredMachine3(base, abilities, m.resources().toMap()));
    }

    static <T extends SpecificRecordBase> byte[] write(byte version, AvroBinary<T> binary, T record) {
        return binary.write(new byte[] {version}, record);
    }

    static PoolStore.MachineEntry readMachine(long number, byte[] value) {
        StoredMachine3 whole = value[0] == Versions.FIRST
                ? new StoredMachine3(read(MACHINES, value), List.of(), Map.of())
                : read(ABLE_MACHINES, value);
        StoredMachine m = whole.getBase();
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
                whole.getAbilities().stream()
                        .filter(name -> !name.startsWith(LaunchSettings.ONLY_FOR))
                        .map(Ability::valueOf)
                        .collect(Collectors.toSet()),
                Resources.of(whole.getResources()),
                Translator.onlyFor(whole.getAbilities()));
    }

    static <T extends SpecificRecordBase> T read(AvroBinary<T> binary, byte[] value) {
        checkVersion(value);
        return binary.read(value, 1);
    }
}
