package dev.shunter.api.stream;

import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What ties a job to the client that holds its input and output. It travels among the job's variables, which only workers can read.
 *
 * @param secret whoever has it can read the job's output and write its input
 */
public record StreamKey(String secret, Input input) {
    public static final String VARIABLE = "SHUNTER_STREAM";

    /** The form of a secret. */
    public static final String SECRET = "[0-9a-f]{32}";

    /** A worker takes a client that is silent for this long to have gone. */
    public static final Duration PATIENCE = Duration.ofSeconds(60);

    /** What the job's input is. */
    public enum Input {
        NONE,
        /** Lines from a keyboard, which most jobs do without. */
        TYPED,
        /** A pipe in which there is nothing yet. */
        OPEN,
        /** A pipe or a file that has something to read. */
        PIPED,
        /** A terminal, which is also its output. */
        TERMINAL;

        /** Whether it is known from the start that the job has some. */
        public boolean isGiven() {
            return this == PIPED || this == TERMINAL;
        }
    }

    public static String newSecret() {
        byte[] bytes = new byte[16];
        new SecureRandom().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    /** Null for text that {@link #text} has not made. */
    public static @Nullable StreamKey parse(@Nullable String text) {
        String secret = text == null ? "" : text.split(" ", -1)[0];
        return Stream.of(Input.values())
                .map(input -> new StreamKey(secret, input))
                .filter(key -> secret.matches(SECRET) && key.text().equals(text))
                .findFirst()
                .orElse(null);
    }

    /** The value of the {@link #VARIABLE}. */
    public String text() {
        return secret + " " + input.name().toLowerCase(Locale.ROOT);
    }

    /** Without the secret. */
    @Override
    public String toString() {
        return "StreamKey[" + input + "]";
    }
}
