package dev.shunter.cli;

import dev.shunter.cli.output.Terminal;
import java.util.ArrayDeque;
import java.util.Deque;

/** Things to close in reverse order. All are closed, even if one fails or Ctrl-C comes meanwhile. */
public final class Closer implements AutoCloseable {
    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    public <T extends AutoCloseable> T add(T resource) {
        open.push(resource);
        return resource;
    }

    @Override
    public void close() {
        Interrupts.uninterrupted(() -> {
            for (AutoCloseable resource : open) {
                try {
                    resource.close();
                } catch (Exception e) {
                    Terminal.note("while shutting down: " + e);
                }
            }
        });
    }
}
