package dev.shunter.monitor.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.callers.Caller;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.http.Route.Right;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpResponseException;
import io.javalin.http.UnauthorizedResponse;
import java.net.InetSocketAddress;
import java.nio.channels.SocketChannel;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.eclipse.jetty.io.EndPoint;
import org.jspecify.annotations.Nullable;

/**
 * Finds out who is calling, and turns away those whom a route's rule does not let in.
 *
 * <p>No cookie counts, and a password that a browser remembers only ever reads. So another site's page has nothing to borrow.
 */
final class AccessCheck {
    private static final Pattern LOOPBACK =
            Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d+)?");

    private final HttpSettings settings;
    private final ApiSettings.Accounts accounts;
    private final SignIns signIns;

    AccessCheck(HttpSettings settings, ApiSettings.Accounts accounts, SignIns signIns) {
        this.settings = settings;
        this.accounts = accounts;
        this.signIns = signIns;
    }

    /** Throws {@link HttpResponseException}. What it returns says who the caller is now, or null once their token is void. */
    Supplier<@Nullable Caller> admit(Context request, Route route) {
        String login = loginOf(request);
        checkSite(request, login != null);
        if (route.right() == Right.ANYONE
                || (route.right() == Right.PAGE && (request.req().isSecure() || settings.signsIn()))) {
            return () -> Caller.ROLE;
        }
        boolean confidential = login != null || request.req().isSecure() || isFromThisComputer(request);
        if (!confidential && route.path().startsWith("/v1/")) {
            throw new ForbiddenResponse("across the network the API takes only TLS; see --api-port");
        }
        String token = tokenOf(request);
        // Where no token is needed, the older routes have always passed over a wrong one, such as a proxy's.
        boolean lenient = settings.token() == null && !route.path().startsWith("/v1/");
        Supplier<@Nullable Caller> identity = lenient ? () -> Caller.ROLE : () -> identify(token, login, confidential);
        Caller caller = identity.get();
        boolean needsUser = route.right().compareTo(Right.USER) >= 0;
        if (caller == null && login != null && token == null) {
            throw new ForbiddenResponse("the account " + login + " is not a user of this server");
        } else if (caller == null || (needsUser && caller.user() == null && token == null && login == null)) {
            throw challenge(request, route, token != null);
        } else if (needsUser && caller.user() == null) {
            throw new ForbiddenResponse(
                    token != null
                            ? "the dashboard's token only reads"
                            : "without --listen, only the user of serve may change anything");
        } else if (route.right() == Right.ADMINISTRATOR && !caller.unrestricted()) {
            throw new ForbiddenResponse("only an administrator may do this, and " + caller.user() + " is none");
        }
        return identity;
    }

    private @Nullable Caller identify(@Nullable String token, @Nullable String login, boolean confidential) {
        String viewers = settings.token();
        if (token == null) {
            Caller local = login == null ? null : accounts.withLogin(login);
            return local != null || viewers != null ? local : Caller.ROLE;
        } else if (viewers != null && MessageDigest.isEqual(token.getBytes(UTF_8), viewers.getBytes(UTF_8))) {
            return Caller.ROLE;
        }
        Caller signedIn = confidential ? signIns.withToken(token) : null;
        return signedIn != null || !confidential ? signedIn : accounts.withToken(token);
    }

    private void checkSite(Context request, boolean onSocket) {
        String host = requireNonNullElse(request.header("Host"), "");
        // A page elsewhere can reach loopback through a name that it controls, but that name is then in this header.
        if ((onSocket || (!request.req().isSecure() && settings.address().isLoopbackAddress()))
                && !LOOPBACK.matcher(host).matches()) {
            throw new ForbiddenResponse("on loopback, the Host header must name loopback");
        }
        String site = request.header("Sec-Fetch-Site");
        String origin = request.header("Origin");
        if (!request.method().equals(HandlerType.GET)
                && (site != null ? !site.equals("same-origin") : origin != null && !origin.endsWith("://" + host))) {
            throw new ForbiddenResponse("another site's page may change nothing");
        }
    }

    private static UnauthorizedResponse challenge(Context request, Route route, boolean offered) {
        // The dashboard's own requests get no Basic challenge, since it has a form for signing in.
        boolean basic = !route.path().startsWith("/v1/") && request.header("X-Requested-With") == null;
        request.header(
                "WWW-Authenticate", basic ? "Basic realm=\"Shunter\", charset=\"UTF-8\"" : "Bearer realm=\"Shunter\"");
        if (basic) {
            return new UnauthorizedResponse("give the token as a bearer token, or as the password with any user name");
        }
        return new UnauthorizedResponse(
                offered
                        ? "the token is not known; its user may have been removed"
                        : "give a user's token as a bearer token");
    }

    private static @Nullable String loginOf(Context request) {
        return Call.endPointOf(request).getTransport() instanceof SocketChannel channel
                        && !(Call.endPointOf(request).getLocalSocketAddress() instanceof InetSocketAddress)
                ? ConnectionLimit.peerOf(channel)
                : null;
    }

    private static boolean isFromThisComputer(Context request) {
        EndPoint ends = Call.endPointOf(request);
        return ends.getRemoteSocketAddress() instanceof InetSocketAddress remote
                && ends.getLocalSocketAddress() instanceof InetSocketAddress local
                && (remote.getAddress().isLoopbackAddress()
                        || remote.getAddress().equals(local.getAddress()));
    }

    private static @Nullable String tokenOf(Context request) {
        String[] words = requireNonNullElse(request.header("Authorization"), "").split(" +", 2);
        String offer = words.length < 2 ? "" : words[1];
        if (words[0].equalsIgnoreCase("Basic") && request.method().equals(HandlerType.GET)) {
            try {
                String pair = new String(Base64.getDecoder().decode(offer), UTF_8);
                return pair.substring(pair.indexOf(':') + 1);
            } catch (IllegalArgumentException e) {
                return "";
            }
        }
        return words[0].equalsIgnoreCase("Bearer") ? offer : null;
    }
}
