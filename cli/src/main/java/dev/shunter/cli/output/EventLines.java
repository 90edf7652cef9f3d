package dev.shunter.cli.output;

import dev.shunter.client.Received;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.CostParts;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Events as sentences. */
public final class EventLines {
    private static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneId.systemDefault());

    private EventLines() {}

    public static String timestamp(Received event) {
        return CLOCK.format(Instant.ofEpochMilli(event.timestamp()));
    }

    public static String describe(SpecificRecordBase event) {
        if (event instanceof Assignment e) {
            CostParts other = e.getRunnerUp();
            return "job " + e.getJob() + (e.getReason().equals("moved") ? " moved to " : " assigned to ")
                    + e.getMachine() + " at cost " + Figures.number(e.getCost().getTotal())
                    + (other == null
                            ? ""
                            : ", against " + Figures.number(other.getTotal()) + " on " + other.getMachine());
        } else if (event instanceof Start e) {
            return "job " + e.getJob() + " started on " + e.getMachine()
                    + (e.getAttempt() > 1 ? ", attempt " + e.getAttempt() : "") + " after waiting "
                    + span(e.getTime() - e.getRelease());
        } else if (event instanceof Completion e) {
            return "job " + e.getJob() + " " + ending(e.getOutcome(), e.getExitStatus())
                    + (e.getStart() == null
                            ? " while it waited"
                            : " on " + e.getMachine() + " after " + span(e.getTime() - e.getStart()));
        } else if (event instanceof Hold e) {
            return "job " + e.getJob() + " waits for a machine of class " + String.join(" or ", e.getClasses());
        } else if (event instanceof Requeue e) {
            return "job " + e.getJob() + " attempt " + e.getAttempt() + " "
                    + (e.getOutcome() == null
                            ? "lost its machine "
                            : ending(e.getOutcome(), e.getExitStatus()) + " on ")
                    + e.getMachine() + ", and goes again";
        } else if (event instanceof Stop e) {
            return "job " + e.getJob() + " is being stopped on " + e.getMachine();
        } else if (event instanceof MachineChange e) {
            return "machine " + e.getMachine() + " (" + e.getMachineClass() + ") " + e.getChange();
        } else if (event instanceof PoolChange e) {
            return "pool " + e.getPool() + " is " + Figures.word(e.getPhase()) + " ("
                    + Figures.word(e.getSettings().getMode()) + ", policy "
                    + e.getSettings().getPolicy() + ")";
        }
        Rejection e = (Rejection) event;
        return "rejected " + (e.getJob() == null ? "" : "job " + e.getJob() + " at ") + e.getTopic() + "-"
                + e.getPartition() + " offset " + e.getOffset() + " (" + e.getReason() + "): " + e.getMessage();
    }

    private static String ending(Outcome outcome, @Nullable Integer status) {
        return Figures.word(outcome)
                + (outcome == Outcome.FAILED && status != null ? " with exit status " + status : "");
    }

    private static String span(long micros) {
        return Figures.duration(micros / 1e6);
    }
}
