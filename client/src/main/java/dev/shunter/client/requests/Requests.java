package dev.shunter.client.requests;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.client.Conversation;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.events.Events;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.ClusterProbe;
import dev.shunter.kafka.Received;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Rejection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Sends requests for one pool, and waits for the router to do or refuse each. */
public final class Requests<T extends SpecificRecordBase> implements Conversation.Listener {
    private final List<T> open;
    private final BiPredicate<T, Received> answers;
    private final Consumer<Received> out;
    private final Map<SpecificRecordBase, Rejection> refused = new LinkedHashMap<>();

    private Requests(List<T> requests, BiPredicate<T, Received> answers, Consumer<Received> out) {
        this.open = new ArrayList<>(requests);
        this.answers = answers;
        this.out = out;
    }

    /**
     * Returns the refusals.
     *
     * @param answers whether an event shows that a request was carried out
     * @param out gets those that do
     */
    static <T extends SpecificRecordBase> List<ChangeResult.Refusal> send(
            Conversations conversations,
            Caller caller,
            String pool,
            List<T> requests,
            BiPredicate<T, Received> answers,
            Consumer<Received> out) {
        return send(conversations, caller, pool, new Requests<>(requests, answers, out), () -> false);
    }

    /** For one request that no event answers. The last says whether it has been carried out. */
    static List<ChangeResult.Refusal> send(
            Conversations conversations, Caller caller, String pool, SpecificRecordBase request, BooleanSupplier done) {
        return send(
                conversations,
                caller,
                pool,
                new Requests<>(List.of(request), (unused, event) -> false, event -> {}),
                done);
    }

    private static List<ChangeResult.Refusal> send(
            Conversations conversations, Caller caller, String pool, Requests<?> sent, BooleanSupplier done) {
        List<SpecificRecordBase> requests = List.copyOf(sent.open);
        try (Conversation conversation =
                conversations.open(caller, Limits.checkName("the pool's name", pool), requests.size())) {
            requests.forEach(conversation::send);
            conversation.awaitAnswers(
                    sent,
                    () -> sent.refused.keySet().containsAll(sent.open)
                            || (!conversation.written().isEmpty() && done.getAsBoolean()));
            // One request may have done another's work, and the events that show it may be read after the rejection.
            if (requests.size() > 1) {
                ClusterProbe.poll(() ->
                        sent.open.isEmpty() || IntStream.range(0, 3).noneMatch(round -> conversation.listen(sent)));
            }
        } catch (Conversation.Unanswered e) {
            throw new ClusterException(
                    Code.UNANSWERED,
                    "no router has answered; the request stays in the topic, and takes effect when one does");
        }
        sent.refused.keySet().retainAll(sent.open);
        return sent.refused.values().stream()
                .map(rejection -> new ChangeResult.Refusal(
                        rejection.getJob(), codeOf(rejection.getReason()), rejection.getMessage()))
                .toList();
    }

    /** Adds each answer to a list, and tells the listener. */
    static Consumer<Received> collect(List<Event> events, Caller caller, Listener listener) {
        return received -> {
            Event event = Events.of(caller.view(received));
            events.add(event);
            listener.event(event);
        };
    }

    @Override
    public boolean on(Received event) {
        boolean answered = open.removeIf(request -> answers.test(request, event));
        if (answered) {
            out.accept(event);
        }
        // Any job's end shows that the router is at work, perhaps on what an earlier request has set off.
        return answered || event.record() instanceof Completion;
    }

    @Override
    public void rejected(SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details) {
        refused.put(request, rejection);
    }

    /** For the reason of a rejection. */
    public static Code codeOf(String reason) {
        return switch (reason) {
            case "invalid" -> Code.INVALID;
            case "not_owner" -> Code.DENIED;
            default -> reason.startsWith("unknown_") ? Code.NOT_FOUND : Code.REFUSED;
        };
    }
}
