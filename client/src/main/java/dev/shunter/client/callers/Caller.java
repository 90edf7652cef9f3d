package dev.shunter.client.callers;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requester;
import dev.shunter.schemas.Requeue;
import java.nio.ByteBuffer;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/**
 * For whom an operation is done. A user sees all jobs, but changes and reads the output of only their own.
 *
 * @param user null for the holder of a role's file or token
 * @param unrestricted whether other owners' jobs are open to it too
 */
public record Caller(@Nullable String user, boolean unrestricted) {
    /** The broker's ACLs alone limit it. */
    public static final Caller ROLE = new Caller(null, true);

    public boolean mayActFor(@Nullable String owner) {
        return unrestricted || (owner != null && owner.equals(user));
    }

    /** Throws {@link ClusterException}, which says what a user may not do. */
    public void requireOwner(@Nullable String owner, String action) {
        if (!mayActFor(owner)) {
            throw new ClusterException(Code.DENIED, user + " may " + action + " only their own jobs");
        }
    }

    /** For the router, which checks what only it can know, and names the user in the events. */
    public @Nullable Requester requester() {
        return user == null ? null : new Requester(user, unrestricted);
    }

    /** The event without what this caller may not read. A rejection quotes its input, which can be a worker's report. */
    public Received view(Received event) {
        JobDetails job = event.job();
        if (mayActFor(job == null ? null : job.getOwner())) {
            return event;
        }
        SpecificRecordBase record = event.record();
        if (record instanceof Completion end && !end.getOutput().isEmpty()) {
            record = Completion.newBuilder(end).setOutput("").build();
        } else if (record instanceof Requeue end && !end.getOutput().isEmpty()) {
            record = Requeue.newBuilder(end).setOutput("").build();
        } else if (record instanceof Rejection rejection) {
            record = Rejection.newBuilder(rejection)
                    .setInput(ByteBuffer.allocate(0))
                    .build();
        }
        return new Received(
                event.topic(),
                event.timestamp(),
                record,
                event.details(),
                event.launch(),
                event.by(),
                event.shares(),
                event.hold(),
                event.resources(),
                event.stop(),
                event.labels(),
                event.facts(),
                event.answers());
    }
}
