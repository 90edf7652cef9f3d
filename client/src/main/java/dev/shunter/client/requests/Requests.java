package dev.shunter.client.requests;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.client.Conversation;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.ClusterProbe;
import dev.shunter.kafka.Received;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Rejection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Sends requests for one pool, and waits for the router to answer or refuse each. */
public final class Requests implements Conversation.Listener {
    private final Set<SpecificRecordBase> open;
    private final Predicate<Received> out;
    private final Map<SpecificRecordBase, Rejection> refused = new LinkedHashMap<>();

    /** The cancels among the requests, by the job or array that each names. */
    private final Map<String, JobChange> cancels = new HashMap<>();

    private Requests(List<? extends SpecificRecordBase> requests, Predicate<Received> out) {
        this.open = new HashSet<>(requests);
        this.out = out;
        for (SpecificRecordBase request : requests) {
            if (requests.size() > 1
                    && request instanceof JobChange change
                    && change.getChange().equals(JobRecords.CANCEL)) {
                cancels.put(change.getJob(), change);
            }
        }
    }

    /**
     * Returns the refusals.
     *
     * @param out gets each answer, and says whether it is its request's last
     */
    static List<ChangeResult.Refusal> send(
            Conversations conversations,
            Caller caller,
            String pool,
            List<? extends SpecificRecordBase> requests,
            Predicate<Received> out) {
        Requests sent = new Requests(requests, out);
        try (Conversation conversation =
                conversations.open(caller, Limits.checkName("the pool's name", pool), requests.size())) {
            requests.forEach(conversation::send);
            conversation.awaitAnswers(sent, () -> sent.refused.keySet().containsAll(sent.open));
            // The end that excuses a refused cancel is on another topic, so it may be read after the rejection.
            if (!sent.cancels.isEmpty()) {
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

    @Override
    public void answered(SpecificRecordBase request, Received event) {
        if (open.contains(request) && out.test(event)) {
            open.remove(request);
        }
    }

    /** To cancel a job also cancels those that come after it. The router then refuses their own cancels, but they are done. */
    @Override
    public boolean on(Received event) {
        if (!(event.record() instanceof Completion end)) {
            return false;
        }
        if (end.getOutcome() == Outcome.CANCELLED) {
            JobDetails job = event.job();
            boolean dropped = end.getStart() == null && !end.getOutput().isEmpty();
            Stream.of(end.getJob(), dropped && job != null ? job.getArray() : null)
                    .map(cancels::get)
                    .filter(Objects::nonNull)
                    .forEach(cancel -> answered(cancel, event));
        }
        // The router may be at work on what an earlier request has set off.
        return true;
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
