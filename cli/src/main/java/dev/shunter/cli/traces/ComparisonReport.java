package dev.shunter.cli.traces;

import dev.shunter.api.json.JsonText;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.simulation.Comparison;
import dev.shunter.scheduler.simulation.Summary;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.text.Figures;
import dev.shunter.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A comparison, for people and for programs. */
record ComparisonReport(Trace trace, Comparison comparison) {
    void print(boolean withTheorem) {
        Workload workload = trace.workload();
        Terminal.print(
                Figures.count(workload.size(), "job") + " on " + machines() + ", with " + estimates() + " estimates");
        Terminal.print("");
        Table ranking = new Table("#", "POLICY", "WEIGHTED MEAN FLOW", "OVER BOUND", "P99 WAIT", "LONGEST WAIT");
        int rank = 0;
        for (Comparison.Run run : comparison.runs()) {
            Summary summary = run.summary();
            ranking.add(
                    ++rank,
                    run.policy(),
                    seconds(summary.weightedMeanFlowTime()),
                    Figures.format("%.3f", comparison.ratio(run)),
                    Figures.duration(summary.p99Wait()),
                    Figures.duration(summary.longestWait()));
        }
        ranking.print();

        Terminal.print("");
        Terminal.print(verdict());
        if (withTheorem) {
            printBounds();
        }
    }

    /** One sentence, and where jobs were stopped, one more. */
    private String verdict() {
        Comparison.Run best = comparison.runs().get(0);
        double flow = best.summary().weightedMeanFlowTime();
        String queue = comparison.runs().stream()
                .filter(run -> !run.equals(best)
                        && run.policy().equals(trace.workload().isPacked() ? "backfill" : "shared-fifo")
                        && run.summary().weightedMeanFlowTime() > flow)
                .map(run -> ", " + Figures.percent(1 - flow / run.summary().weightedMeanFlowTime())
                        + " less than in a first-come queue (" + run.policy() + ")")
                .findFirst()
                .orElse("");
        String start =
                best.policy() + " does best: a job takes " + Figures.duration(flow) + " from arrival to end" + queue;
        return !trace.workload().canBeStoppedBy(Policy.AUTO)
                ? start + ", and at most " + Figures.percent(Math.max(0, comparison.ratio(best) - 1))
                        + " more than in the best possible schedule."
                : start + ". auto made "
                        + Figures.count(
                                comparison.runs().stream()
                                        .mapToLong(run -> run.schedule().stops())
                                        .sum(),
                                "stop")
                        + ". The bounds are for schedules that never stop a job, so it can be below them.";
    }

    private void printBounds() {
        Terminal.print("");
        Table bounds = new Table("LOWER BOUND", "WEIGHTED MEAN FLOW", "WEIGHTED COMPLETION");
        comparison
                .bounds()
                .forEach(bound -> bounds.add(
                        bound.name(), seconds(bound.weightedMeanFlowTime()), seconds(bound.weightedCompletionTime())));
        bounds.print();
        if (!comparison.proofs().isEmpty()) {
            printProofs();
        }
    }

    private void printProofs() {
        Terminal.print("");
        Terminal.print("The theorem on this trace"
                + (trace.workload().isExact() ? ":" : ", run again with the exact estimates that it needs:"));
        Table proofs =
                new Table("POLICY", "WEIGHTED COMPLETION", "<= SUM OF COSTS", "ITS DUAL BOUND", "OVER THAT (<= 7.216)");
        comparison
                .proofs()
                .forEach(proof -> proofs.add(
                        proof.policy(),
                        seconds(proof.objective()),
                        seconds(proof.sumOfCosts()),
                        seconds(proof.dualBound()),
                        Figures.format("%.3f", proof.ratio())));
        proofs.print();
    }

    Map<String, @Nullable Object> toJson() {
        List<Object> policies = new ArrayList<>();
        for (Comparison.Run run : comparison.runs()) {
            Map<String, @Nullable Object> json = RunReport.figures(run.policy(), run.summary());
            json.put("baseline", run.isBaseline());
            if (trace.workload().canBeStoppedBy(Policy.AUTO)) {
                json.put("stops", run.schedule().stops());
            }
            json.put("ratio_to_lower_bound", comparison.ratio(run));
            comparison.proofs().stream()
                    .filter(proof -> proof.policy().equals(run.policy()))
                    .forEach(proof -> json.put(
                            "with_exact_estimates",
                            JsonText.object(
                                    "weighted_completion_time",
                                    proof.objective(),
                                    "sum_of_costs",
                                    proof.sumOfCosts(),
                                    "dual_fitting_ratio",
                                    proof.ratio())));
            policies.add(json);
        }
        Map<String, @Nullable Object> lowerBound = figures(comparison.bestBound());
        comparison.bounds().forEach(bound -> lowerBound.put(bound.name().replace(' ', '_'), figures(bound)));
        lowerBound.put("prices_settled", comparison.pricesSettled());
        if (trace.workload().canBeStoppedBy(Policy.AUTO)) {
            lowerBound.put("holds_with_stops", false);
        }
        return JsonText.object(
                "policies",
                policies,
                "lower_bound",
                lowerBound,
                "exact_estimates",
                trace.workload().isExact(),
                "skipped_rows",
                trace.skipped(),
                "fields",
                trace.fields());
    }

    String estimates() {
        if (trace.workload().isExact()) {
            return "exact";
        }
        return trace.workload().hasUnknownTimes() ? "learnt" : "inexact";
    }

    String machines() {
        return trace.workload().machines().stream()
                .map(group -> group.machineClass() + "=" + group.count() / group.width()
                        + (group.perWorker() == 0 ? "" : "x" + group.perWorker()) + resources(group))
                .collect(Collectors.joining(", "));
    }

    private static String resources(MachineGroup group) {
        return group.resources().toMap().entrySet().stream()
                .filter(each -> each.getValue() != Resources.UNLIMITED)
                .map(each -> ":" + each.getKey() + "=" + Resources.format(each.getKey(), each.getValue()))
                .collect(Collectors.joining());
    }

    private static Map<String, @Nullable Object> figures(Comparison.Bound bound) {
        return JsonText.object(
                "weighted_mean_flow_time",
                bound.weightedMeanFlowTime(),
                "weighted_completion_time",
                bound.weightedCompletionTime());
    }

    private static String seconds(double value) {
        return Figures.number(value) + " s";
    }
}
