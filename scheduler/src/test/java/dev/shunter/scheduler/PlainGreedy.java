package dev.shunter.scheduler;

import dev.shunter.scheduler.simulation.Workload;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The rules read plainly: lists, full scans and big integers. It shares no logic with the scheduler. */
final class PlainGreedy {
    private final Workload workload;
    private final Policy policy;
    private final ReleaseFactor c;
    private final String[] rows;

    private PlainGreedy(Workload workload, Policy policy, ReleaseFactor c) {
        this.workload = workload;
        this.policy = policy;
        this.c = c;
        this.rows = new String[workload.size()];
    }

    static List<String> rows(Workload workload, Policy policy, ReleaseFactor c) {
        return new PlainGreedy(workload, policy, c).run();
    }

    private static BigInteger big(long value) {
        return BigInteger.valueOf(value);
    }

    private List<String> run() {
        List<Line> lines = new ArrayList<>();
        for (int group = 0; group < workload.machines().size(); group++) {
            for (int i = 0; i < workload.machines().get(group).count(); i++) {
                lines.add(new Line(workload.machines().get(group).machine(i), group));
            }
        }
        for (int j = 0; j < rows.length; j++) {
            int job = j;
            lines.forEach(line -> line.startBefore(workload.release(job)));
            lines.stream()
                    .filter(line -> line.time(job) != RunTimes.CANNOT_RUN)
                    .min(Comparator.comparing((Line line) -> line.cost(job))
                            .thenComparing(line -> line.left(job))
                            .thenComparing(lines::indexOf))
                    .orElseThrow()
                    .waiting
                    .add(job);
        }
        lines.forEach(line -> line.startBefore(Long.MAX_VALUE));
        return List.of(rows);
    }

    private final class Line {
        final String name;
        final int group;
        final List<Integer> waiting = new ArrayList<>();
        long nominalFree;
        long realFree;

        Line(String name, int group) {
            this.name = name;
            this.group = group;
        }

        long time(int job) {
            return workload.expected(job, group);
        }

        long left(int job) {
            return Math.max(0, nominalFree - workload.release(job));
        }

        long earliest(int job) {
            BigInteger scaled = big(time(job)).multiply(big(c.numerator())).add(big(c.denominator() - 1L));
            return Math.max(
                    workload.release(job), scaled.divide(big(c.denominator())).longValueExact());
        }

        int byRatio(int a, int b) {
            return big(workload.weight(a))
                    .multiply(big(time(b)))
                    .compareTo(big(workload.weight(b)).multiply(big(time(a))));
        }

        /** Times c's numerator. */
        BigInteger cost(int job) {
            long own = earliest(job) + time(job);
            BigInteger others = BigInteger.ZERO;
            for (int other : waiting) {
                if (byRatio(other, job) >= 0) {
                    own += time(other);
                } else {
                    others = others.add(big(workload.weight(other)).multiply(big(time(job))));
                }
            }
            BigInteger blocking = policy == Policy.TIGHT && earliest(job) == workload.release(job)
                    ? big(left(job)).multiply(big(c.numerator()))
                    : big(earliest(job)).multiply(big(c.denominator()));
            return big(own).multiply(big(c.numerator()))
                    .add(blocking)
                    .multiply(big(workload.weight(job)))
                    .add(others.multiply(big(c.numerator())));
        }

        void startBefore(long limit) {
            while (!waiting.isEmpty()) {
                long start = Math.max(
                        nominalFree,
                        waiting.stream().mapToLong(this::earliest).min().orElseThrow());
                if (start >= limit) {
                    return;
                }
                Integer job = waiting.stream()
                        .filter(other -> earliest(other) <= start)
                        .reduce((a, b) -> byRatio(a, b) >= 0 ? a : b)
                        .orElseThrow();
                waiting.remove(job);
                long realStart = Math.max(start, realFree);
                nominalFree = start + time(job);
                realFree = realStart + workload.actual(job, group);
                rows[job] = name + " " + realStart + " " + realFree;
            }
        }
    }
}
