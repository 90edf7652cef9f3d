package dev.shunter.cli.traces;

import dev.shunter.api.json.JsonText;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.simulation.Guarantee;
import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Summary;
import dev.shunter.text.Figures;
import dev.shunter.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The summary of one run, for people and for programs. */
record RunReport(
        PoolSettings settings,
        boolean fair,
        Trace trace,
        Summary summary,
        Map<String, Double> resourceUse,
        int stops,
        @Nullable String warning) {
    /** Why the figures say more of the estimates than of the cluster, or null. */
    static @Nullable String warning(Policy policy, Schedule schedule) {
        double idle = policy == Policy.PAPER || policy == Policy.TIGHT ? schedule.idleWhileJobsWaited() : 0;
        return idle <= 0.5 || schedule.workload().isExact()
                ? null
                : "machines stood idle for " + Figures.percent(idle) + " of the time that they had jobs, since "
                        + policy.label()
                        + " waits out each job's estimate and these are too long; try --policy auto, or --estimates exact";
    }

    List<String> lines() {
        Guarantee guarantee = guarantee();
        Double ratio = guarantee.ratio();
        List<MachineGroup> machines = trace.workload().machines();
        List<String> lines = new ArrayList<>(List.of(
                line("Policy", policy()),
                line(
                        "Jobs",
                        Figures.format("%,d", summary.jobs()) + " on "
                                + Figures.count(
                                        machines.stream()
                                                .mapToLong(MachineGroup::count)
                                                .sum(),
                                        "machine")),
                line("Total weighted completion time", Figures.number(summary.weightedCompletionTime()) + " s"),
                line("Weighted mean flow time", Figures.seconds(summary.weightedMeanFlowTime())),
                line("Median wait", Figures.seconds(summary.medianWait())),
                line("p99 wait", Figures.seconds(summary.p99Wait())),
                line(
                        "Utilisation",
                        Stream.concat(summary.utilisation().entrySet().stream(), resourceUse.entrySet().stream())
                                .map(used -> used.getKey() + " " + Figures.percent(used.getValue()))
                                .collect(Collectors.joining(", "))),
                line(
                        "Guarantee",
                        ratio == null
                                ? "none: " + guarantee.basis()
                                : "total weighted completion time within " + Figures.number(ratio) + " of the best ("
                                        + guarantee.basis() + ")")));
        if (trace.workload().canBeStoppedBy(settings.policy())) {
            lines.add(line(
                    "Stops",
                    Figures.format("%,d", stops) + ", at "
                            + Figures.duration(trace.workload().stopCost() / 1e6) + " each"));
        }
        trace.fields()
                .forEach((need, fields) -> lines.add(line(
                        Character.toUpperCase(need.charAt(0)) + need.substring(1) + " from", Trace.describe(fields))));
        if (warning != null) {
            lines.add(line("Warning", warning));
        }
        return lines;
    }

    Map<String, @Nullable Object> toJson() {
        Guarantee guarantee = guarantee();
        Map<String, @Nullable Object> json = figures(settings.policy().label(), summary);
        if (!resourceUse.isEmpty()) {
            json.put("resource_utilisation", resourceUse);
        }
        if (trace.workload().canBeStoppedBy(settings.policy())) {
            json.put("stops", stops);
            json.put("stop_cost", trace.workload().stopCost() / 1e6);
        }
        json.put("c", settings.c().toString());
        if (settings.policy() == Policy.AUTO) {
            json.put("oldest_share", settings.oldestShare());
            if (fair) {
                json.put("fair_share", true);
            }
        }
        json.put("guarantee", JsonText.object("ratio", guarantee.ratio(), "basis", guarantee.basis()));
        json.put("skipped_rows", trace.skipped());
        if (!trace.fields().isEmpty()) {
            json.put("fields", trace.fields());
        }
        if (warning != null) {
            json.put("warning", warning);
        }
        return json;
    }

    static Map<String, @Nullable Object> figures(String policy, Summary summary) {
        return JsonText.object(
                "policy",
                policy,
                "jobs",
                summary.jobs(),
                "weighted_completion_time",
                summary.weightedCompletionTime(),
                "weighted_mean_flow_time",
                summary.weightedMeanFlowTime(),
                "median_wait",
                summary.medianWait(),
                "p99_wait",
                summary.p99Wait(),
                "longest_wait",
                summary.longestWait(),
                "span",
                summary.span(),
                "utilisation",
                summary.utilisation());
    }

    private String policy() {
        return settings.policy().label()
                + switch (settings.policy()) {
                    case PAPER, TIGHT -> " (c = " + settings.c() + ")";
                    case ADAPTIVE -> "";
                    case AUTO ->
                        " (" + Figures.percent(settings.oldestShare()) + " for the oldest jobs"
                                + (fair ? ", and fair shares)" : ")");
                };
    }

    private Guarantee guarantee() {
        return Guarantee.of(trace.workload(), settings.policy(), settings.c());
    }

    private static String line(String label, String value) {
        return Figures.format("%-32s%s", label, value);
    }
}
