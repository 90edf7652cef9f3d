package dev.shunter.trace.formats;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Ids for jobs that are submitted without one. It is a class of its own so that only those pay for the generator. */
final class JobIds {
    private static final SecureRandom RANDOM = new SecureRandom();

    private JobIds() {}

    /** Short enough to type, and with 64 random bits. */
    static String random() {
        return HexFormat.of().toHexDigits(RANDOM.nextLong());
    }
}
