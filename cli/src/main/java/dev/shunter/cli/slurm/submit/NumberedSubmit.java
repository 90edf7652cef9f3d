package dev.shunter.cli.slurm.submit;

import dev.shunter.api.Answer;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.text.SlurmError;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Submits under a fresh number. A tool takes a job that no list shows for one that has ended, and forgets one whose sbatch it has
 * interrupted. So this returns only once the pool has the job, and cancels it if a signal came meanwhile.
 */
final class NumberedSubmit implements SubmitListener {
    /** How long the same job is sent again while no router answers. That covers a router's restart. */
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private static final int TRIES = 18;

    private final ShunterClient client;
    private final String pool;
    private final boolean hasOtherPools;
    private @Nullable Answer refusal;
    private volatile boolean signalled;

    NumberedSubmit(ShunterClient client, String pool, boolean hasOtherPools) {
        this.hasOtherPools = hasOtherPools;
        this.client = client;
        this.pool = pool;
    }

    /** Returns the number, or throws {@link SlurmError}. */
    long run(int count, Function<String, Submission> withId) {
        Interrupts.onSignal(() -> signalled = true);
        for (int tries = 0; ; tries++) {
            // Someone may have given their own jobs a long run of such ids, or the numbers topic may have lost its end.
            // So each try skips more.

            long number = client.takeNumbers(Math.max(count, Math.min(Numbering.MOST, 1 << tries)));
            if (hasOtherPools && tries < TRIES && isInUse(number)) {
                continue;
            }
            Answer answer = send(withId.apply(Long.toString(number)), number);
            if (signalled) {
                if (answer == null) {
                    client.cancel(pool, Selection.of(Long.toString(number)), Listener.NONE);
                }
                throw new SlurmError("it was interrupted, so the job will not run");
            } else if (answer == null) {
                return number;
            } else if (!isForItsId(answer) || tries == TRIES) {
                throw switch (answer.reason()) {
                    case "unknown_job" -> Dependencies.problem(answer.message());
                    case "time_limit" ->
                        SlurmError.refusal(
                                "Requested time limit is invalid (missing or exceeds some limit)", answer.message());
                    default -> SlurmError.refusal("Job rejected", answer.message());
                };
            }
        }
    }

    /** The job's own pool refuses a number that it has, but knows nothing of the others' jobs. */
    private boolean isInUse(long number) {
        JobQuery query = JobQuery.builder()
                .numbered(true)
                .brief(true)
                .since(JobFinder.RECENT)
                .ids(List.of(Long.toString(number)))
                .build();
        return client.jobs(query, job -> {}).found() > 0;
    }

    /** Returns the refusal, if there is one. */
    private @Nullable Answer send(Submission submission, long number) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        for (boolean inDoubt = false; ; inDoubt = true) {
            refusal = null;
            try {
                if (client.submit(submission, this).unanswered() == 0) {
                    return refusal;
                }
            } catch (ShunterException e) {
                if (e.code() != Code.UNANSWERED && !(inDoubt && e.code() == Code.UNAVAILABLE)) {
                    throw e;
                }
                LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
            }
            if (signalled || System.nanoTime() - deadline > 0) {
                throw new SlurmError("Batch job submission failed: no router has answered, and job " + number
                        + " may run when one does");
            }
        }
    }

    @Override
    public void answered(Answer answer) {
        refusal = refusal == null && answer.isRefusal() ? answer : refusal;
    }

    private static boolean isForItsId(Answer answer) {
        return answer.status() == Answer.Status.CONFLICT || answer.reason().equals("not_owner");
    }
}
