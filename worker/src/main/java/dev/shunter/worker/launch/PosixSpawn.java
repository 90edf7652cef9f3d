package dev.shunter.worker.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Starts a process in a session of its own, with one call to the C library. Java can do that only through the program setsid, which with
 * its own way of closing files costs as much again as a trivial job. It needs 64-bit Linux with glibc 2.34 or later.
 */
final class PosixSpawn {
    private static final short POSIX_SPAWN_SETSIGDEF = 0x04;
    private static final short POSIX_SPAWN_SETSID = 0x80;
    private static final int O_RDONLY = 0;
    private static final int O_WRONLY = 1;
    private static final int EINTR = 4;
    /** More than any of the library's opaque structures takes. */
    private static final int STRUCTURE_BYTES = 1024;

    static final boolean IS_POSSIBLE = Libc.bind(PosixSpawn.class);

    private PosixSpawn() {}

    /**
     * Returns the process's id, or 0 if it could not be started. Its input is empty, and it ignores no signal.
     *
     * @param output a file that exists, as must the one for errors. Without that, both streams go here
     */
    static int start(
            String file,
            List<String> words,
            List<String> variables,
            @Nullable String directory,
            String output,
            @Nullable String error) {
        try (Memory attributes = new Memory(STRUCTURE_BYTES);
                Memory actions = new Memory(STRUCTURE_BYTES);
                Memory signals = new Memory(STRUCTURE_BYTES);
                Memory argv = table(words);
                Memory envp = table(variables)) {
            int[] pid = {0};
            int failed = posix_spawnattr_init(attributes)
                    | posix_spawnattr_setflags(attributes, (short) (POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF))
                    | sigfillset(signals)
                    | posix_spawnattr_setsigdefault(attributes, signals)
                    | posix_spawn_file_actions_init(actions)
                    | posix_spawn_file_actions_addopen(actions, 0, bytes("/dev/null"), O_RDONLY, 0)
                    | posix_spawn_file_actions_addopen(actions, 1, bytes(output), O_WRONLY, 0)
                    | (error == null
                            ? posix_spawn_file_actions_adddup2(actions, 1, 2)
                            : posix_spawn_file_actions_addopen(actions, 2, bytes(error), O_WRONLY, 0))
                    | posix_spawn_file_actions_addclosefrom_np(actions, 3)
                    | (directory == null ? 0 : posix_spawn_file_actions_addchdir_np(actions, bytes(directory)));
            boolean started = failed == 0 && posix_spawn(pid, bytes(file), actions, attributes, argv, envp) == 0;
            posix_spawn_file_actions_destroy(actions);
            posix_spawnattr_destroy(attributes);
            return started ? pid[0] : 0;
        }
    }

    /** Returns its exit status as Java and the shells give it, which after a signal is 128 more than that. */
    static int waitFor(int pid) {
        int[] status = {0};
        while (waitpid(pid, status, 0) < 0) {
            if (Native.getLastError() != EINTR) {
                return 255;
            }
        }
        int signal = status[0] & 0x7f;
        return signal == 0 ? (status[0] >> 8) & 0xff : 128 + signal;
    }

    /** A pointer to each text, a null one, and then the texts. */
    private static Memory table(List<String> texts) {
        List<byte[]> all = texts.stream().map(PosixSpawn::bytes).toList();
        int at = Long.BYTES * (all.size() + 1);
        ByteBuffer image = ByteBuffer.allocate(
                        at + all.stream().mapToInt(text -> text.length).sum())
                .order(ByteOrder.nativeOrder());
        Memory table = new Memory(image.capacity());
        for (byte[] text : all) {
            image.putLong(Pointer.nativeValue(table) + at).put(at, text);
            at += text.length;
        }
        table.write(0, image.array(), 0, image.capacity());
        return table;
    }

    private static byte[] bytes(String text) {
        return (text + '\0').getBytes(UTF_8);
    }

    private static native int posix_spawnattr_init(Pointer attributes);

    private static native int posix_spawnattr_setflags(Pointer attributes, short flags);

    private static native int sigfillset(Pointer signals);

    private static native int posix_spawnattr_setsigdefault(Pointer attributes, Pointer signals);

    private static native int posix_spawnattr_destroy(Pointer attributes);

    private static native int posix_spawn_file_actions_init(Pointer actions);

    private static native int posix_spawn_file_actions_addopen(
            Pointer actions, int descriptor, byte[] file, int flags, int mode);

    private static native int posix_spawn_file_actions_adddup2(Pointer actions, int from, int to);

    private static native int posix_spawn_file_actions_addclosefrom_np(Pointer actions, int from);

    private static native int posix_spawn_file_actions_addchdir_np(Pointer actions, byte[] directory);

    private static native int posix_spawn_file_actions_destroy(Pointer actions);

    private static native int posix_spawn(
            int[] pid, byte[] file, Pointer actions, Pointer attributes, Pointer argv, Pointer envp);

    private static native int waitpid(int pid, int[] status, int options);
}
