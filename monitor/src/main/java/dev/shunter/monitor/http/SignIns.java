package dev.shunter.monitor.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.client.callers.Caller;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tokens for browsers, which last for some hours and are kept in memory alone. It is thread-safe. */
final class SignIns {
    private static final Duration LIFE = Duration.ofHours(12);
    private static final int EACH = 20;
    private static final SecureRandom RANDOM = new SecureRandom();

    /** @param caller follows the credential that it was given for, so that it ends with that */
    private record SignIn(String token, String user, long madeAt, Supplier<@Nullable Caller> caller) {
        boolean hasLapsed() {
            return System.nanoTime() - madeAt > LIFE.toNanos();
        }
    }

    /** The oldest first. */
    private final List<SignIn> all = new ArrayList<>();

    synchronized String add(String user, Supplier<@Nullable Caller> caller) {
        all.removeIf(SignIn::hasLapsed);
        List<SignIn> own = all.stream().filter(each -> each.user.equals(user)).toList();
        if (own.size() == EACH) {
            all.remove(own.get(0));
        }
        byte[] bytes = new byte[20];
        RANDOM.nextBytes(bytes);
        String token = HexFormat.of().formatHex(bytes);
        all.add(new SignIn(token, user, System.nanoTime(), caller));
        return token;
    }

    synchronized void removeAll(String user) {
        all.removeIf(each -> each.user.equals(user));
    }

    @Nullable
    Caller withToken(String token) {
        SignIn found = find(token.getBytes(UTF_8));
        return found == null || found.hasLapsed() ? null : found.caller.get();
    }

    private synchronized @Nullable SignIn find(byte[] token) {
        return all.stream()
                .filter(each -> MessageDigest.isEqual(token, each.token.getBytes(UTF_8)))
                .findFirst()
                .orElse(null);
    }
}
