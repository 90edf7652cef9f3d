package dev.shunter.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.net.URLDecoder;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.NameCallback;
import javax.security.auth.login.AppConfigurationEntry;
import org.apache.kafka.common.security.auth.AuthenticateCallbackHandler;
import org.apache.kafka.common.security.plain.PlainAuthenticateCallback;
import org.jspecify.annotations.Nullable;

/**
 * Checks the owner's or a role's password when it is sent as it is, inside TLS. Before 2.6.1, librdkafka cannot do SCRAM with Kafka 4, and most
 * copies of kcat have such a one. It is public for the broker to load.
 */
public final class PlainPasswords implements AuthenticateCallbackHandler {
    /** The login module's option that names the data directory, percent-encoded. */
    static final String DIRECTORY = "directory";

    private @Nullable Access access;

    @Override
    public void configure(Map<String, ?> settings, String mechanism, List<AppConfigurationEntry> modules) {
        access = new Access(Path.of(
                URLDecoder.decode(String.valueOf(modules.get(0).getOptions().get(DIRECTORY)), UTF_8)));
    }

    @Override
    public void handle(Callback[] callbacks) {
        String user = "";
        for (Callback callback : callbacks) {
            if (callback instanceof NameCallback name) {
                user = name.getDefaultName();
            } else if (callback instanceof PlainAuthenticateCallback offer) {
                offer.authenticated(matches(user, new String(offer.password())));
            }
        }
    }

    private boolean matches(String user, String offered) {
        return Stream.concat(Role.OUTSIDERS.stream().map(Role::user), Stream.of(Access.OWNER))
                .filter(user::equals)
                .flatMap(name -> Stream.ofNullable(requireNonNull(access).read(name)))
                .anyMatch(password -> MessageDigest.isEqual(offered.getBytes(UTF_8), password.getBytes(UTF_8)));
    }

    @Override
    public void close() {}
}
