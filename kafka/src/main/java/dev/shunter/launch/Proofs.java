package dev.shunter.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.schemas.JobSubmission;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.jspecify.annotations.Nullable;

/** How a router knows that the API named a job's user: by a keyed hash, whose key only they have. */
public final class Proofs {
    /** The setting that holds the key. */
    public static final String KEY = "shunter.identity.key";

    private static final int SHORTEST_KEY = 32;

    private final String key;

    private Proofs(String key) {
        this.key = key;
    }

    /** Null if the settings have no key. */
    public static @Nullable Proofs of(Map<String, String> settings) {
        String key = settings.get(KEY);
        if (key != null && key.length() < SHORTEST_KEY) {
            throw new IllegalArgumentException(
                    "the setting " + KEY + " must have at least " + SHORTEST_KEY + " characters");
        }
        return key == null ? null : new Proofs(key);
    }

    /** It covers all that decides what runs, so it is of no use for another job. */
    public String of(JobSubmission job) {
        List<String> parts = new ArrayList<>(List.of(
                job.getPool(),
                String.valueOf(job.getJob()),
                String.valueOf(job.getArray()),
                String.valueOf(job.getOwner()),
                Integer.toString(job.getRerunOf() == null ? 0 : job.getRerunOf().getAttempt()),
                Integer.toString(job.getArgs().size())));
        parts.addAll(job.getArgs());
        new TreeMap<>(job.getLaunch()).forEach((name, value) -> parts.addAll(List.of(name, value)));
        StringBuilder text = new StringBuilder();
        parts.forEach(part -> text.append(part.length()).append(':').append(part));
        return new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key).hmacHex(text.toString());
    }

    public boolean holdsFor(JobSubmission job) {
        return job.getProof() != null
                && MessageDigest.isEqual(of(job).getBytes(UTF_8), job.getProof().getBytes(UTF_8));
    }
}
