package dev.shunter.client.events;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.client.JobHistory;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Received;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.WorkerNames;
import dev.shunter.schemas.Assignment;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.CostParts;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.HoldDetails;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.JobSignal;
import dev.shunter.schemas.LimitChange;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.MachineDetails;
import dev.shunter.schemas.NoticeDetails;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Events as sentences. */
public final class EventLines {

    private EventLines() {}

    public static String describe(Received event) {
        String sentence = sentence(event) + (event.facts() instanceof NoticeDetails notice ? describe(notice) : "");
        return event.labels().isEmpty() || !JobHistory.isArrival(event)
                ? sentence
                : sentence
                        + new TreeMap<>(event.labels())
                                .entrySet().stream()
                                        .map(label -> "; " + label.getKey().replace('_', ' ') + ": " + label.getValue())
                                        .collect(Collectors.joining());
    }

    private static String describe(NoticeDetails notice) {
        return notice.getHasProgram()
                ? "; a notice was passed to the notify program"
                : "; nobody was told, since the router has no --notify-program";
    }

    private static String sentence(Received event) {
        HoldDetails hold = event.hold();
        if (hold != null) {
            return "job " + Records.job(event.record()) + " waits " + condition(hold);
        }
        StopDetails stop = event.stop();
        if (stop != null && event.record() instanceof Stop e) {
            return "job " + e.getJob() + " is being stopped on " + e.getMachine() + " " + cause(stop);
        } else if (stop != null && event.record() instanceof Requeue e) {
            return "job " + e.getJob() + " attempt " + e.getAttempt() + " was stopped on " + e.getMachine() + " after "
                    + span(e.getTime() - e.getStart()) + " " + cause(stop) + ", and will continue later";
        }
        JobResources resources = event.jobResources();
        return describe(event.record(), event.job(), resources, stop == null ? 0 : stop.getResumed())
                + (event.details() instanceof MachineDetails machine ? ": " + machine.getReason() : use(resources));
    }

    /** Why a run is stopped, to follow those words. */
    public static String cause(StopDetails stop) {
        return switch (String.valueOf(stop.getReason())) {
            case "room" -> "to make room for job " + stop.getSubject();
            case "share" -> "to give job " + stop.getSubject() + " its owner's fair share";
            case "move" -> "to move to the faster class " + stop.getSubject();
            case "drain" -> "since its worker is leaving";
            case "time_limit" -> "ahead of its time limit";
            case "itself" -> "because it asked to be";
            default -> "on request";
        };
    }

    /** What a run has used, to follow the words on its end. */
    private static String use(JobResources resources) {
        RunUsage used = resources.getUsage();
        Long asked = resources.getNeeds().get(Resources.MEMORY);
        if (used == null || used.getPeakMemory() == null || asked == null) {
            return "";
        }
        return "; "
                + (used.getOutOfMemory()
                        ? Figures.outOfMemory(used.getPeakMemory(), asked)
                        : "it used " + Figures.size(used.getPeakMemory()) + " of its " + Figures.size(asked)
                                + " of memory");
    }

    private static String describe(
            SpecificRecordBase event, @Nullable JobDetails details, JobResources resources, int resumed) {
        if (event instanceof Assignment e) {
            CostParts other = e.getRunnerUp();
            String choice =
                    " assigned to " + e.getMachine() + (other == null ? "" : " rather than " + other.getMachine());
            if (other != null && e.getReason().equals("moved")) {
                choice =
                        " moved from " + other.getMachine() + " to " + e.getMachine() + ", which had room for it first";
            }
            return "job " + e.getJob() + choice + expecting(e.getCost().getExpectedTime(), details)
                    + weight(e.getWeight());
        } else if (event instanceof Start e) {
            return "job " + e.getJob() + " started on "
                    + (details == null ? e.getMachine() : machines(details.getMachines()))
                    + (resources.getGpus().isEmpty()
                            ? ""
                            : resources.getGpus().stream()
                                    .map(String::valueOf)
                                    .collect(Collectors.joining(",", " with GPU ", "")))
                    + (e.getAttempt() > 1 ? ", attempt " + e.getAttempt() : "")
                    + (resumed > 0
                            ? ", to go on from " + Figures.count(resumed, "earlier run")
                            : " after waiting " + span(e.getTime() - e.getRelease()))
                    + (details == null || details.getTimeSource() == null
                            ? ""
                            : expecting(e.getExpectedTime(), details));
        } else if (event instanceof Completion e) {
            return "job " + e.getJob() + " " + ending(e.getOutcome(), e.getExitStatus())
                    + (e.getStart() == null
                            ? " while it waited"
                            : " on " + e.getMachine() + " after " + span(e.getTime() - e.getStart()));
        } else if (event instanceof Hold e) {
            return "job " + e.getJob() + " waits for " + need(e, details, resources, WorkerNames.ANY)
                    + weight(e.getWeight());
        } else if (event instanceof Requeue e) {
            return "job " + e.getJob() + " attempt " + e.getAttempt() + " "
                    + (e.getOutcome() == null ? "lost its slot " : ending(e.getOutcome(), e.getExitStatus()) + " on ")
                    + e.getMachine() + ", and will run again"
                    + (details == null || details.getWaitsFor() == null
                            ? ""
                            : " after job " + details.getWaitsFor() + ", to find which of them takes workers down");
        } else if (event instanceof Stop e) {
            return "job " + e.getJob() + " is being stopped on " + e.getMachine();
        } else if (event instanceof LimitChange e) {
            return "job " + e.getJob() + " may now run "
                    + (e.getTimeLimit() == null ? "with no time limit" : "for " + span(e.getTimeLimit()) + " in all");
        } else if (event instanceof JobSignal e) {
            return "job " + e.getJob() + " is sent SIG" + e.getSignal().replace(" ", ", to: ");
        } else if (event instanceof MachineChange e) {
            return "slot " + e.getMachine() + " (" + e.getMachineClass() + ") "
                    + e.getChange().replace('_', ' ');
        } else if (event instanceof PoolChange e) {
            return "pool " + e.getPool() + " is " + Figures.word(e.getPhase()) + " ("
                    + Figures.word(e.getSettings().getMode()) + ", policy "
                    + e.getSettings().getPolicy() + ")";
        }
        Rejection e = (Rejection) event;
        return "rejected " + (e.getJob() == null ? "" : "job " + e.getJob() + " at ") + e.getTopic() + "-"
                + e.getPartition() + " offset " + e.getOffset() + " (" + e.getReason() + "): " + e.getMessage();
    }

    private static String condition(HoldDetails hold) {
        if (hold.getBegin() != null) {
            return "until " + hold.getBegin().truncatedTo(ChronoUnit.SECONDS);
        }
        return hold.getThrottle() != null ? "for its array's throttle of " + hold.getThrottle() : "to be released";
    }

    /** What a held job waits for. */
    public static String need(Hold hold, @Nullable JobDetails details, JobResources resources, WorkerNames chosen) {
        if (details != null && !details.getAwaits().isEmpty()) {
            return Text.list(details.getAwaits());
        }
        JobNeeds needs = JobNeeds.of(details == null ? 1 : details.getSlots())
                .with(Resources.of(resources.getNeeds()))
                .with(chosen);
        int widest = details == null ? 0 : requireNonNullElse(details.getWidest(), 0);
        return PoolReport.describe(hold.getClasses(), needs)
                + (needs.isPacked()
                        ? "; " + needs.shortfall(widest, needs.resources().with(resources.getShortOf()))
                        : "");
    }

    private static String weight(long millionths) {
        return millionths == 1_000_000 ? "" : "; its weight is " + Figures.number(millionths / 1e6);
    }

    private static String machines(List<String> names) {
        return names.size() <= 8 ? String.join(" ", names) : names.get(0) + " and " + (names.size() - 1) + " more";
    }

    private static String expecting(long time, @Nullable JobDetails details) {
        String source = details == null ? "given" : requireNonNullElse(details.getTimeSource(), "given");
        String runs =
                "learnt from " + Figures.count(details == null ? 0 : requireNonNullElse(details.getRuns(), 0L), "run");
        String kind =
                details != null && details.getKind() != null ? " of its kind" : " of its owner's jobs with no kind";
        return "; expected to take " + span(time) + ", "
                + switch (source) {
                    case "given" -> "as given";
                    case "kind_on_class" -> runs + kind + " on this class";
                    case "kind" -> runs + kind + " on other classes";
                    case "trial" -> runs + kind + ", and lowered so that this class gets tried";
                    case "owner" -> runs + " of its owner's jobs";
                    case "pool" -> runs + " in the pool";
                    default -> "a guess, since nothing had run";
                };
    }

    private static String ending(Outcome outcome, @Nullable Integer status) {
        return Figures.word(outcome)
                + (outcome == Outcome.FAILED && status != null ? " with exit status " + status : "");
    }

    private static String span(long micros) {
        return Figures.duration(micros / 1e6);
    }
}
