package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Setbacks;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Counts a lost worker against the jobs that it ran. A job that kills its worker takes its neighbours down each time, so
 * before any of them reaches its limit they go one at a time, and only the culprit does.
 */
final class Losses {
    private Losses() {}

    /** For the jobs that one worker was running, before their runs are ended. */
    static void count(List<Ticket> running) {
        List<Ticket> jobs =
                running.stream().filter(ticket -> !ticket.isCancelled()).toList();
        List<Ticket> accused = jobs.stream().filter(Losses::isOnLastChance).toList();
        if (accused.size() == 1) {
            // The others are cleared by it, unless they are never to run twice.
            jobs.stream()
                    .filter(ticket -> ticket == accused.get(0) || limit(ticket) == 1)
                    .forEach(Losses::add);
            return;
        }
        jobs.stream().filter(ticket -> !isOnLastChance(ticket)).forEach(Losses::add);
        List<Ticket> going = jobs.stream()
                .filter(ticket -> !isAtLimit(ticket))
                .sorted(Comparator.comparing((Ticket ticket) -> !isOnLastChance(ticket))
                        .thenComparingLong(Ticket::arrival))
                .toList();
        if (!going.isEmpty() && isOnLastChance(going.get(0))) {
            going.stream()
                    .skip(1)
                    .forEach(ticket -> ticket.waitFor(going.get(0).job().id()));
        }
    }

    static boolean isAtLimit(Ticket ticket) {
        return ticket.setbacks.lostWorkers() >= limit(ticket);
    }

    /** Whether a worker has handed back a run that had begun, of a job that is never to run twice. */
    static boolean forbidsRepeat(Ticket ticket, @Nullable Result result) {
        return limit(ticket) == 1
                && result != null
                && result.kind() == Result.Kind.CANCELLED
                && (result.runTime() != null || result.exitStatus() != null);
    }

    private static boolean isOnLastChance(Ticket ticket) {
        return limit(ticket) > 1 && ticket.setbacks.lostWorkers() == limit(ticket) - 1;
    }

    static void add(Ticket ticket) {
        ticket.setbacks = new Setbacks(ticket.setbacks.failedOn(), ticket.setbacks.lostWorkers() + 1, null);
    }

    private static int limit(Ticket ticket) {
        return ticket.job().launch().maxLostWorkers();
    }
}
