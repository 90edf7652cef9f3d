package dev.shunter.streams.hosting;

import dev.shunter.scheduler.Event;
import dev.shunter.schemas.Attribution;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Requester;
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
        if (attribution == null) {
            return own;
        }
        Map<String, SpecificRecordBase> headers = new HashMap<>(own);
        headers.put(Codec.BY_HEADER, attribution);
        attribution = null;
        return headers;
    }
}
