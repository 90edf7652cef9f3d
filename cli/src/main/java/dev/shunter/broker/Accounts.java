package dev.shunter.broker;

import static java.util.Objects.requireNonNullElse;

import com.sun.security.auth.module.UnixSystem;
import dev.shunter.client.callers.Caller;
import dev.shunter.monitor.http.ApiSettings;
import org.jspecify.annotations.Nullable;

/** Who the API's callers are. Without {@code --listen} there is one user: the account that this process runs under. */
public final class Accounts implements ApiSettings.Accounts {
    private final @Nullable Access access;
    private final String self;

    /** The access is null without {@code --listen}. */
    public Accounts(@Nullable Access access) {
        UnixSystem process = new UnixSystem();
        this.access = access;
        this.self = requireNonNullElse(process.getUsername(), Long.toString(process.getUid()));
    }

    @Override
    public @Nullable Caller withToken(String token) {
        if (access == null) {
            return null;
        } else if (access.isSubmitters(token)) {
            return new Caller(Role.SUBMITTER.user(), true);
        }
        Users.User user = access.users().withToken(token);
        return user == null ? null : new Caller(user.name(), user.administrator());
    }

    @Override
    public @Nullable Caller withLogin(String name) {
        if (access == null) {
            return name.equals(self) ? new Caller(name, true) : null;
        }
        Users.User user = access.users().named(name);
        return new Caller(name, name.equals(self) || name.equals("root") || (user != null && user.administrator()));
    }
}
