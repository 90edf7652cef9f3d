package dev.shunter.cli.live;

import dev.shunter.broker.SecuredBroker;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.ClusterException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives a secured broker the passwords that change on disk. A failure must not stop the routing, and is told once. */
final class PasswordUpdates {
    private final @Nullable SecuredBroker broker;
    private @Nullable String problem;

    PasswordUpdates(@Nullable SecuredBroker broker) {
        this.broker = broker;
    }

    void takeUp() {
        try {
            if (broker != null) {
                broker.takeUpPasswords();
            }
            problem = null;
        } catch (ClusterException | IllegalStateException e) {
            if (!Objects.equals(problem, e.getMessage())) {
                Terminal.note("a new password is not in force yet: " + e.getMessage());
            }
            problem = e.getMessage();
        }
    }
}
