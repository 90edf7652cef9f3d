package dev.shunter.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Text on its way between Java and the system, which Java changes in silence if the locale's encoding cannot hold it. */
public final class NativeText {
    private static final Charset ENCODING = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
    private static final String ADVICE = "; use a UTF-8 locale that is installed, such as LC_ALL=C.UTF-8";

    private NativeText() {}

    /** Why one of this process's arguments is not what was typed, or null. */
    public static @Nullable String garbledArgument(String[] arguments) {
        for (int i = 0; i < arguments.length; i++) {
            if (arguments[i].indexOf('\uFFFD') >= 0 && !commandLineDecodes()) {
                return "argument " + (i + 1) + ", '" + Text.excerpt(arguments[i]) + "', is not valid " + ENCODING
                        + " text, and would be changed" + (ENCODING.equals(UTF_8) ? "" : ADVICE);
            }
        }
        return null;
    }

    /** Throws {@link IllegalArgumentException} if a child process would get other text than this. */
    public static String checkPassable(String text) {
        // Java 17 encodes a child's arguments and variables in the default charset, and later ones in the system's.
        Charset used = Runtime.version().feature() == 17 ? Charset.defaultCharset() : ENCODING;
        if (!new String(text.getBytes(used), ENCODING).equals(text)) {
            throw new IllegalArgumentException(
                    "'" + Text.excerpt(text) + "' cannot be passed on in this worker's encoding, " + used + ADVICE);
        }
        return text;
    }

    /** The replacement character may have been typed as such. */
    private static boolean commandLineDecodes() {
        try {
            ENCODING.newDecoder().decode(ByteBuffer.wrap(Files.readAllBytes(Path.of("/proc/self/cmdline"))));
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}
