package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Answer;
import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.WaitResult;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.output.TerminalListener;
import dev.shunter.text.Figures;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Prints the results that several commands share. Each returns the exit status. */
public final class Outcomes {
    private Outcomes() {}

    /** Waits for these jobs and arrays, and says how they did. */
    public static int await(ShunterClient client, String pool, List<String> ids, @Nullable Duration timeout) {
        WaitResult result;
        try (TerminalListener listener = new TerminalListener()) {
            listener.remarkWhileWaiting(() -> Expectations.of(client, pool, ids));
            result = client.await(pool, ids, timeout, listener);
        }
        return of(result, ids);
    }

    /** The arrays' failures come first, and then a line for each id. */
    static int of(WaitResult result, List<String> ids) {
        Map<String, String> lines = new LinkedHashMap<>();
        result.jobs().forEach(job -> lines.put(job.job(), job.description()));
        result.arrays().forEach(array -> lines.put(array.id(), Figures.describe(array)));
        ids.stream().distinct().forEach(id -> lines.put(id, requireNonNull(lines.remove(id))));
        lines.values().forEach(Terminal::note);
        if (result.timedOut()) {
            Terminal.error("the time is up; the jobs go on");
        }
        return result.allSucceeded() ? 0 : ExitStatus.FAILED;
    }

    /** Sends a request, prints each answer in these words, and then the refusals. */
    public static int change(String pool, Function<Listener, ChangeResult> request, Function<Event, String> words) {
        ChangeResult result = request.apply(new TerminalListener() {
            @Override
            public void event(Event event) {
                Terminal.print(words.apply(event));
            }
        });
        int status = 0;
        for (ChangeResult.Refusal refusal : result.refusals()) {
            Terminal.error((refusal.id() == null ? "pool " + pool : "job " + refusal.id()) + ": " + refusal.message());
            status = Math.max(status, ExitStatus.of(refusal.code()));
        }
        return status;
    }

    static String rejected(Answer answer) {
        return "job " + answer.job() + " was rejected (" + answer.reason() + "): " + answer.message();
    }
}
