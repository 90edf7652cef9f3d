package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Event;
import dev.shunter.schemas.AnswerDetails;
import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.PauseWorkers;
import dev.shunter.schemas.Requester;
import dev.shunter.schemas.ResumeWorkers;
import dev.shunter.schemas.Tick;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.records.EventRecords;
import dev.shunter.streams.records.Input;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Marks the first event that follows from a request: as its answer, and with the user who asked. */
final class EventMarks {

    /** The number of jobs is given if the request is for many. */
    private record Request(long offset, @Nullable Integer jobs) {}

    private @Nullable Request answering;
    private @Nullable Attribution attribution;
    private @Nullable Input unanswered;

    /** Takes the input that is about to be carried out, and afterwards null. */
    void carryOut(@Nullable Input input) {
        boolean isRequest = input != null
                && input.envelope().topic() == Topic.ARRIVALS
                && !(input.message() instanceof JobSubmission || input.message() instanceof Tick);
        unanswered = isRequest ? input : null;
    }

    /** The header that marks a record as the answer to this request. */
    static Map<String, SpecificRecordBase> answerTo(Input request) {
        return Map.of(Codec.ANSWERS_HEADER, new AnswerDetails(request.envelope().offset()));
    }

    void answer(Input input, @Nullable Integer jobs, Runnable change) {

        answering = new Request(input.envelope().offset(), jobs);
        try {
            change.run();
        } finally {
            answering = null;
        }
    }

    /** Null if there is no requester. */
    static @Nullable Attribution by(@Nullable Requester requester, String action) {
        return requester == null ? null : new Attribution(requester.getUser(), action);
    }

    void attribute(@Nullable Attribution by, Runnable change) {
        attribution = by;
        try {
            change.run();
        } finally {
            attribution = null;
        }
    }

    /** The next event's details, or null if it needs none. */
    @Nullable
    SpecificRecordBase takeDetails(Event event) {
        SpecificRecordBase details = EventRecords.details(event);
        if (answering != null) {
            JobDetails answer = EventRecords.allDetails(event);
            answer.setOffset(answering.offset);
            answer.setAffected(answering.jobs);
            details = answer;
        }
        answering = null;
        return details;
    }

    /** Its further headers, by name. */
    Map<String, SpecificRecordBase> takeHeaders(Event event) {
        Map<String, SpecificRecordBase> own = EventRecords.headers(event);
        if (attribution == null && unanswered == null) {
            return own;
        }
        Map<String, SpecificRecordBase> headers = new HashMap<>(own);
        if (attribution != null) {
            headers.put(Codec.BY_HEADER, attribution);
            attribution = null;
        }
        if (unanswered != null) {
            headers.putAll(takeAnswer(unanswered, event));
        }
        return headers;
    }

    /** A request's first event answers it. But each of its machines answers one for machines, and only the status answers a pause. */
    private Map<String, SpecificRecordBase> takeAnswer(Input request, Event event) {
        if (request.message() instanceof Drain || request.message() instanceof ResumeWorkers) {
            return event instanceof Event.MachineChanged ? answerTo(request) : Map.of();
        }
        unanswered = null;
        return request.message() instanceof PauseWorkers ? Map.of() : answerTo(request);
    }
}
