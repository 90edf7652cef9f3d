package dev.shunter.streams.hosting;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Decides when a pool's workers are lost. Silence alone proves nothing: the router or the broker may have been away,
 * with heartbeats unread or unsent. So once a worker has been silent for half its lease, the router writes roll calls
 * to the reports topic, a tenth of the lease apart. Each that it reads back shows that the topic works and has been
 * read to that point, and the worker is lost only when it has missed a run of them.
 *
 * <p>None of this is stored. A router that takes a pool over gives every worker a whole lease.
 */
final class Leases {
    /** The first goes out at half the lease, so the last comes back just after its end. */
    private static final int CALLS_TO_MISS = 6;

    private static final class Lease {
        long heardAt;
        int missed;
    }

    /** The longest silent first. */
    private final Map<String, Lease> leases = new LinkedHashMap<>();

    private final long leaseMillis;
    private long unansweredCall = Alarm.NEVER;
    private long nextCall;

    Leases(long leaseMillis) {
        this.leaseMillis = leaseMillis;
    }

    void renew(String worker, long now) {
        Lease lease = requireNonNullElse(leases.remove(worker), new Lease());
        lease.heardAt = now;
        lease.missed = 0;
        leases.put(worker, lease);
    }

    /** When the next roll call is due, or {@link Alarm#NEVER}. */
    long nextCall() {
        return leases.isEmpty()
                ? Alarm.NEVER
                : Math.max(nextCall, leases.values().iterator().next().heardAt + leaseMillis / 2);
    }

    /** Returns the number of the roll call to send, if one of the workers that are still present needs it. */
    OptionalLong call(Set<String> present, long now) {
        leases.keySet().retainAll(present);
        if (nextCall() > now) {
            return OptionalLong.empty();
        }
        unansweredCall = now;
        // Only in case this one never comes back.
        nextCall = now + Math.max(leaseMillis, 60_000);
        return OptionalLong.of(now);
    }

    /** A roll call has been read back. Returns the workers that are now lost. */
    List<String> answer(long number, long now) {
        List<String> lost = new ArrayList<>();
        if (number == unansweredCall) {
            unansweredCall = Alarm.NEVER;
            nextCall = now + leaseMillis / 10;
            leases.forEach((worker, lease) -> {
                if (lease.heardAt + leaseMillis / 2 <= number && ++lease.missed >= CALLS_TO_MISS) {
                    lost.add(worker);
                }
            });
        }
        return lost;
    }
}
