package dev.shunter.worker.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The calls to the C library for which Java has no way. They need 64-bit Linux with glibc 2.28 or later. */
public final class Libc {
    static final boolean IS_PRESENT = bind(Libc.class);

    private static final int AT_FDCWD = -100;
    private static final int AT_SYMLINK_NOFOLLOW = 0x100;
    private static final int STATX_BLOCKS = 0x400;
    private static final int STATX_BTIME = 0x800;
    // Places in struct statx, which are the same on every processor.
    private static final int BLOCKS_AT = 48;
    private static final int BIRTH_AT = 80;
    private static final int STATX_BYTES = 256;

    /**
     * What a file takes up.
     *
     * @param bytes without the file's holes
     * @param madeAt in Unix milliseconds, or 0 if the file system does not say
     */
    public record FileSpace(long bytes, long madeAt) {}

    private Libc() {}

    /** Binds the native methods of a class. Returns false if the system lacks one. */
    static boolean bind(Class<?> calls) {
        if (!System.getProperty("os.name").equals("Linux")) {
            return false;
        }
        try {
            // JNA would otherwise unpack itself in the user's cache, and run ldconfig to find libraries.
            Path place = TemporaryDirectories.make("native");
            try {
                System.getProperties().putAll(Map.of("jna.tmpdir", place.toString(), "jna.platform.library.path", ""));
                Native.register(calls, Platform.C_LIBRARY_NAME);
                return Native.POINTER_SIZE == Long.BYTES;
            } finally {
                TemporaryDirectories.delete(place);
            }
        } catch (IOException | LinkageError e) {
            LoggerFactory.getLogger(Libc.class).debug("Cannot bind {}", calls, e);
            return false;
        }
    }

    /** Null if there is no such file, or it cannot be asked. */
    public static @Nullable FileSpace spaceOf(Path file) {
        byte[] fields = new byte[STATX_BYTES];
        if (!IS_PRESENT
                || statx(
                                AT_FDCWD,
                                (file + "\0").getBytes(UTF_8),
                                AT_SYMLINK_NOFOLLOW,
                                STATX_BLOCKS | STATX_BTIME,
                                fields)
                        != 0) {
            return null;
        }
        ByteBuffer status = ByteBuffer.wrap(fields).order(ByteOrder.nativeOrder());
        return new FileSpace(
                512 * status.getLong(BLOCKS_AT),
                1000 * status.getLong(BIRTH_AT) + status.getInt(BIRTH_AT + Long.BYTES) / 1_000_000);
    }

    private static native int statx(int directory, byte[] name, int flags, int wanted, byte[] fields);

    static native int getrlimit(int resource, long[] softAndHard);

    static native int setrlimit(int resource, long[] softAndHard);

    static native int pthread_sigmask(int how, long[] signals, long @Nullable [] before);
}
