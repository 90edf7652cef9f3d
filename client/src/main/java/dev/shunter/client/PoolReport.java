package dev.shunter.client;

import dev.shunter.schemas.MachineStatus;
import dev.shunter.schemas.PoolDetails;
import dev.shunter.schemas.PoolStatus;

/** A record of the status topic, with the figures that follow from it. */
public record PoolReport(Received received) {
    public PoolStatus status() {
        return (PoolStatus) received.record();
    }

    /** Jobs, and not machines. */
    public long running() {
        return received.details() instanceof PoolDetails details
                ? details.getRunning()
                : status().getMachines().stream().filter(MachineStatus::getBusy).count();
    }

    public long queued() {
        return status().getUnfinished() - status().getHeld() - running();
    }
}
