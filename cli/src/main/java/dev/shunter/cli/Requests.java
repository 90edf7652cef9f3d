package dev.shunter.cli;

import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.Conversation;
import dev.shunter.client.Received;
import dev.shunter.client.text.EventLines;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.Rejection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Sends operators' requests, and waits for the router to do or refuse each. */
public final class Requests {
    private Requests() {}

    /**
     * Prints the events that answer, and returns the exit status.
     *
     * @param answers whether an event shows that a request was carried out
     */
    public static <T extends SpecificRecordBase> int send(
            Cluster cluster, String pool, List<T> requests, BiPredicate<T, SpecificRecordBase> answers) {
        return send(
                cluster,
                pool,
                requests,
                (request, event) -> answers.test(request, event.record()),
                EventLines::describe);
    }

    /** The same, with the answers in other words. */
    public static <T extends SpecificRecordBase> int send(
            Cluster cluster,
            String pool,
            List<T> requests,
            BiPredicate<T, Received> answers,
            Function<Received, String> words) {
        List<T> open = new ArrayList<>(requests);
        Map<SpecificRecordBase, Rejection> refused = new LinkedHashMap<>();
        Conversation.Listener listener = new Conversation.Listener() {
            @Override
            public boolean on(Received event) {
                boolean answered = open.removeIf(request -> answers.test(request, event));
                if (answered) {
                    Terminal.print(words.apply(event));
                }
                // Any job's end shows that the router is at work, perhaps on what an earlier request has set off.
                return answered || event.record() instanceof Completion;
            }

            @Override
            public void rejected(
                    SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details) {
                refused.put(request, rejection);
            }
        };
        try (Conversation conversation = new Conversation(cluster, Limits.checkName("the pool's name", pool))) {
            requests.forEach(conversation::send);
            conversation.awaitAnswers(listener, () -> refused.keySet().containsAll(open));
            // One request may have done another's work, and the events that show it may be read after the rejection.
            if (requests.size() > 1) {
                Cluster.poll(() -> open.isEmpty() || readsNothingNew(conversation, listener));
            }
        } catch (Conversation.Unanswered e) {
            throw new ClusterException(
                    "no router has answered; the request stays in the topic, and takes effect when one does");
        }
        refused.keySet().retainAll(open);
        int status = 0;
        for (Rejection rejection : refused.values()) {
            status = Math.max(status, report(pool, rejection));
        }
        return status;
    }

    private static boolean readsNothingNew(Conversation conversation, Conversation.Listener listener) {
        return IntStream.range(0, 3).noneMatch(round -> conversation.listen(listener));
    }

    /** Returns the exit status. */
    private static int report(String pool, Rejection rejection) {
        Terminal.error((rejection.getJob() == null ? "pool " + pool : "job " + rejection.getJob()) + ": "
                + Conversation.explain(rejection));
        return rejection.getReason().equals("invalid") && !Conversation.needsNewerRouter(rejection)
                ? ExitStatus.BAD_INPUT
                : ExitStatus.FAILED;
    }

    /** Sends one request, which is done once each of these machines has had this change. */
    public static int changeMachines(
            Cluster cluster, String pool, SpecificRecordBase request, List<String> machines, String expected) {
        Set<String> left = new HashSet<>(machines);
        return send(cluster, pool, List.of(request), (unused, event) -> {
            boolean changed = event instanceof MachineChange change
                    && change.getChange().equals(expected)
                    && left.remove(change.getMachine());
            if (changed && !left.isEmpty()) {
                Terminal.print(EventLines.describe(event, null));
            }
            return left.isEmpty();
        });
    }
}
