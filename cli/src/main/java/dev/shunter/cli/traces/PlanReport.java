package dev.shunter.cli.traces;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.json.JsonText;
import dev.shunter.cli.output.Table;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.Policy;
import dev.shunter.text.Figures;
import dev.shunter.trace.Trace;
import dev.shunter.trace.plan.Outcome;
import dev.shunter.trace.plan.Plan;
import dev.shunter.trace.plan.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A plan's results, for people and for programs.
 *
 * @param names of the fleets, as the user gave them. Today's is the first
 * @param unloaded today's fleet at today's load, if another load was asked for
 */
record PlanReport(
        Plan plan,
        Trace trace,
        Policy policy,
        double load,
        List<String> names,
        List<Outcome> outcomes,
        @Nullable Outcome unloaded,
        @Nullable Target target,
        List<Plan.Search> searches) {
    private static final int OWNERS_PRINTED = 5;

    private Outcome today() {
        return outcomes.get(0);
    }

    private int added(Outcome outcome) {
        return outcome.fleet().size() - today().fleet().size();
    }

    /** With those that were too large to be read at all. */
    private long leftOut() {
        return plan.leftOut()
                + trace.skipped().entrySet().stream()
                        .filter(cause -> cause.getKey().endsWith("any worker"))
                        .mapToLong(Map.Entry::getValue)
                        .sum();
    }

    void print() {
        Terminal.print(Figures.count(plan.size(), "job") + " under " + policy.label()
                + (load == 1 ? "" : ", arriving " + Figures.number(load) + " times as fast") + "; today is "
                + today().fleet());
        Terminal.print("");
        Table fleets =
                new Table("FLEET", "ADDED", "MEAN FLOW", "CHANGE", "MEDIAN WAIT", "P95 WAIT", "CHANGE", "UTILISATION");
        for (int i = 0; i < outcomes.size(); i++) {
            Outcome outcome = outcomes.get(i);
            fleets.add(row(
                    List.of(names.get(i), i == 0 ? "" : added(outcome)),
                    outcome.service(),
                    i == 0 ? null : today().service(),
                    Figures.percent(outcome.utilisation())));
        }
        fleets.print();
        if (!today().owners().keySet().equals(Set.of(""))) {
            printOwners();
        }
        if (!sentences().isEmpty()) {
            Terminal.print("");
            sentences().forEach(Terminal::print);
        }
    }

    private void printOwners() {
        Table table = new Table("OWNER", "FLEET", "MEAN FLOW", "CHANGE", "MEDIAN WAIT", "P95 WAIT", "CHANGE", "JOBS");
        today().owners().entrySet().stream().limit(OWNERS_PRINTED).forEach(owner -> {
            for (int i = 0; i < outcomes.size(); i++) {
                String name = owner.getKey().isEmpty() ? "(none)" : owner.getKey();
                table.add(row(
                        List.of(i > 0 ? "" : name, names.get(i)),
                        requireNonNull(outcomes.get(i).owners().get(owner.getKey())),
                        i == 0 ? null : owner.getValue(),
                        i == 0 ? owner.getValue().jobs() : ""));
            }
        });
        Terminal.print("");
        table.print();
        if (today().owners().size() > OWNERS_PRINTED) {
            Terminal.print("These have the most jobs, of "
                    + Figures.count(today().owners().size(), "owner") + ". --json and --report have the others.");
        }
    }

    private static Object[] row(
            List<Object> start, Outcome.Service service, Outcome.@Nullable Service before, Object end) {
        return Stream.concat(
                        start.stream(),
                        Stream.of(
                                Figures.duration(service.meanFlow()),
                                before == null ? "" : inWords(change(service.meanFlow(), before.meanFlow())),
                                Figures.duration(service.medianWait()),
                                Figures.duration(service.p95Wait()),
                                before == null ? "" : inWords(change(service.p95Wait(), before.p95Wait())),
                                end))
                .toArray();
    }

    /** As a share of what it was. Null if that was 0, and this is not. */
    private static @Nullable Double change(double now, double before) {
        if (before > 0) {
            return (Double) (now / before - 1);
        }
        return now == 0 ? (Double) 0.0 : null;
    }

    private static String inWords(@Nullable Double change) {
        return change == null ? "from 0" : Figures.format("%+.1f%%", 100 * change);
    }

    /** What the tables do not say. */
    List<String> sentences() {
        List<String> sentences = new ArrayList<>();
        if (leftOut() > 0) {
            sentences.add("Left out of all the figures: " + Figures.count(leftOut(), "job")
                    + " that some fleet cannot run ("
                    + IntStream.range(0, names.size())
                            .mapToObj(i -> Figures.format("%s: %,d", names.get(i), beyond(i)))
                            .collect(Collectors.joining("; "))
                    + ")."
                    + (plan.beyond(today().fleet()) > 0
                            ? " If today's did run them, give its slots and GPUs, like node=4x16:gpus=2."
                            : ""));
        }
        // A misspelt class is a new one, so this is where it shows.
        plan.parts().stream()
                .filter(part -> today().fleet().parts().stream()
                        .noneMatch(known -> known.name().equals(part.name())))
                .forEach(part -> sentences.add(part.name() + " is a new class, with "
                        + Figures.count(Math.max(1, part.slots()), "slot") + " each, and the trace's times"
                        + (part.like().equals(part.name()) ? "" : " for " + part.like()) + " at a speed of "
                        + part.speed().toPlainString() + "."));
        if (unloaded != null) {
            sentences.add("At today's load, today's fleet has a mean flow of "
                    + Figures.duration(unloaded.service().meanFlow()) + " and a p95 wait of "
                    + Figures.duration(unloaded.service().p95Wait()) + ".");
        }
        for (Plan.Search search : searches) {
            Target goal = requireNonNull(target);
            Outcome found = requireNonNull(search.tried()
                    .get(requireNonNullElse(search.fewest(), search.tried().lastKey())));
            String figure = Figures.duration(goal.figureOf(found));
            String aim = "a " + goal.name().replace('-', ' ') + " of " + Figures.duration(goal.seconds());
            if (search.fewest() == null) {
                sentences.add("No count of " + search.part().name() + " alone reaches " + aim + ": "
                        + search.part().withCount(search.tried().lastKey()) + " gives " + figure + ".");
            } else {
                sentences.add(Figures.format(
                        "%s is the fewest for %s: %s, and it gives %s.",
                        search.part().withCount(search.fewest()), aim, againstToday(added(found)), figure));
            }
        }
        return sentences;
    }

    private static String againstToday(long added) {
        if (added == 0) {
            return "as many as today";
        }
        return Math.abs(added) + (added > 0 ? " more" : " fewer") + " than today";
    }

    private long beyond(int fleet) {
        return plan.beyond(outcomes.get(fleet).fleet()) + leftOut() - plan.leftOut();
    }

    Map<String, @Nullable Object> toJson() {
        List<Object> fleets = new ArrayList<>();
        for (int i = 0; i < outcomes.size(); i++) {
            Outcome outcome = outcomes.get(i);
            Map<String, @Nullable Object> json = JsonText.object("name", names.get(i), "cannot_run", beyond(i));
            json.putAll(of(outcome));
            json.put(
                    "owners",
                    outcome.owners().entrySet().stream()
                            .map(owner -> {
                                Map<String, @Nullable Object> own =
                                        JsonText.object("owner", owner.getKey().isEmpty() ? null : owner.getKey());
                                own.putAll(of(
                                        owner.getValue(),
                                        requireNonNull(today().owners().get(owner.getKey()))));
                                return own;
                            })
                            .toList());
            fleets.add(json);
        }
        return JsonText.object(
                "policy",
                policy.label(),
                "load",
                load,
                "jobs",
                plan.size(),
                "left_out",
                leftOut(),
                "fleets",
                fleets,
                "at_todays_load",
                unloaded == null ? null : of(unloaded),
                "target",
                target == null
                        ? null
                        : JsonText.object(
                                "figure",
                                target.name(),
                                "time",
                                target.seconds(),
                                "classes",
                                searches.stream()
                                        .map(search -> JsonText.object(
                                                "class",
                                                search.part().name(),
                                                "fewest",
                                                search.fewest(),
                                                "tried",
                                                search.tried().values().stream()
                                                        .map(this::of)
                                                        .toList()))
                                        .toList()),
                "skipped_rows",
                trace.skipped(),
                "fields",
                trace.fields());
    }

    private Map<String, @Nullable Object> of(Outcome outcome) {
        Map<String, @Nullable Object> json =
                JsonText.object("machines", outcome.fleet().toString(), "added", added(outcome));
        json.putAll(of(outcome.service(), today().service()));
        json.put("utilisation", outcome.utilisation());
        json.put("utilisation_by_class", outcome.byClass());
        return json;
    }

    private static Map<String, @Nullable Object> of(Outcome.Service service, Outcome.Service before) {
        return JsonText.object(
                "jobs",
                service.jobs(),
                "weighted_mean_flow_time",
                service.meanFlow(),
                "median_wait",
                service.medianWait(),
                "p95_wait",
                service.p95Wait(),
                "change",
                JsonText.object(
                        "weighted_mean_flow_time",
                        change(service.meanFlow(), before.meanFlow()),
                        "median_wait",
                        change(service.medianWait(), before.medianWait()),
                        "p95_wait",
                        change(service.p95Wait(), before.p95Wait())));
    }
}
