package dev.shunter.broker;

import dev.shunter.client.callers.Caller;
import dev.shunter.host.Login;
import dev.shunter.monitor.http.ApiSettings;
import org.jspecify.annotations.Nullable;

/** Who the API's callers are. Without {@code --listen} there is one user: the account that this process runs under. */
public final class Accounts implements ApiSettings.Accounts {
    private final @Nullable Access access;
    private final String self;

    /** The access is null without {@code --listen}. */
    public Accounts(@Nullable Access access) {
        this.access = access;
        this.self = Login.name();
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
        if (name.equals(self) || (access != null && name.equals("root"))) {
            return new Caller(name, true);
        } else if (access == null || access.users().wasRemoved(name)) {
            return null;
        }
        Users.User user = access.users().named(name);
        return new Caller(name, user != null && user.administrator());
    }
}
