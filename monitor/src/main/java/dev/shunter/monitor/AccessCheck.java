package dev.shunter.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.Handler;
import io.javalin.http.UnauthorizedResponse;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Set;
import java.util.regex.Pattern;

/** Runs before every request: turns away those that may not look, and tells browsers to load nothing from elsewhere. */
final class AccessCheck implements Handler {
    private static final Pattern LOOPBACK =
            Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d+)?");
    private static final Set<String> PROBES = Set.of("/healthz", "/readyz");

    private final HttpSettings settings;

    AccessCheck(HttpSettings settings) {
        this.settings = settings;
    }

    @Override
    public void handle(Context request) {
        request.header(
                "Content-Security-Policy",
                "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'");
        request.header("X-Content-Type-Options", "nosniff");
        request.header("Cache-Control", "no-store");
        // A page elsewhere can reach loopback through a name that it controls, but that name is then in this header.
        if (settings.address().isLoopbackAddress()
                && !LOOPBACK.matcher(requireNonNullElse(request.header("Host"), ""))
                        .matches()) {
            throw new ForbiddenResponse("on loopback, the Host header must name loopback");
        }
        String token = settings.token();
        if (token != null
                && !PROBES.contains(request.path())
                && !MessageDigest.isEqual(offered(request), token.getBytes(UTF_8))) {
            request.header("WWW-Authenticate", "Basic realm=\"Shunter\", charset=\"UTF-8\"");
            throw new UnauthorizedResponse("give the token as a bearer token, or as the password with any user name");
        }
    }

    private static byte[] offered(Context request) {
        String[] words = requireNonNullElse(request.header("Authorization"), "").split(" +", 2);
        String offer = words.length < 2 ? "" : words[1];
        if (words[0].equalsIgnoreCase("Basic")) {
            try {
                String pair = new String(Base64.getDecoder().decode(offer), UTF_8);
                return pair.substring(pair.indexOf(':') + 1).getBytes(UTF_8);
            } catch (IllegalArgumentException e) {
                return new byte[0];
            }
        }
        return words[0].equalsIgnoreCase("Bearer") ? offer.getBytes(UTF_8) : new byte[0];
    }
}
