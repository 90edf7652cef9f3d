package dev.shunter.client.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.jobs.Numbering;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.JobSubmission;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** What a {@link JobIndex} knows of its rows that are numbered jobs. A pool that has none pays nothing for it. */
final class NumberColumns {
    private long[] numbers = new long[0];

    // These are hashes.
    private int[] names = new int[0];
    private int[] likenesses = new int[0];

    void put(int row, ListedJob job) {
        Long number = job.number();
        if (number != null && row >= numbers.length) {
            int more = row + row / 2 + 32;
            numbers = Arrays.copyOf(numbers, more);
            names = Arrays.copyOf(names, more);
            likenesses = Arrays.copyOf(likenesses, more);
        }
        if (row < numbers.length) {
            numbers[row] = number == null ? 0 : number;
            names[row] = Objects.hashCode(job.name());
            likenesses[row] =
                    number != null && job.array() != null && job.state().isWaiting() ? likenessOf(job) : 0;
        }
    }

    /** Of all that a list shows of a waiting task, but for which task it is and when it came. */
    private static int likenessOf(ListedJob job) {
        JobSubmission request = JobRecords.copy(requireNonNull(job.request()));
        request.setJob(null);
        JobStatus status = job.status();
        return Objects.hash(request, status.getState(), status.getAttempt(), status.getReason(), status.getAwaits())
                | 1;
    }

    /** 0 for none. */
    long number(int row) {
        return row < numbers.length ? numbers[row] : 0;
    }

    /** 0 unless it is a waiting task. */
    int likeness(int row) {
        return row < numbers.length ? likenesses[row] : 0;
    }

    /** The rows that the filter's {@code numbered} and {@code names} let pass. Now and then that is one with another name. */
    IntPredicate passing(JobFilter filter) {
        int[] wanted =
                filter.names().stream().mapToInt(String::hashCode).sorted().toArray();
        return row -> !filter.numbered()
                || (number(row) != 0 && (wanted.length == 0 || Arrays.binarySearch(wanted, names[row]) >= 0));
    }

    /** Those whose numbers are among its ids. */
    IntPredicate named(JobFilter filter) {
        long[] wanted = filter.ids().stream()
                .flatMap(id -> Stream.ofNullable(Numbering.parse(id)))
                .mapToLong(Long::longValue)
                .sorted()
                .toArray();
        return row -> filter.numbered() && Arrays.binarySearch(wanted, number(row)) >= 0;
    }
}
