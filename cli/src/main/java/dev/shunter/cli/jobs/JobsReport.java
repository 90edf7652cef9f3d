package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Answer;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.JobState;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.output.TerminalListener;
import dev.shunter.schemas.Text;
import dev.shunter.text.Figures;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code submit} prints for one job, or a file of them. */
final class JobsReport extends TerminalListener implements SubmitListener {
    private final List<JobSpec> jobs;

    /** By pool and id. */
    private final Map<List<String>, Answer> answers = new HashMap<>();

    private boolean printed;

    private JobsReport(List<JobSpec> jobs) {
        this.jobs = jobs;
    }

    /** Returns the exit status. */
    static int submit(ShunterClient client, Submission submission) {
        JobsReport report = new JobsReport(submission.jobs());
        Submission.Result result;
        try (report) {
            report.remarkWhileWaiting(() -> Expectations.of(client, submission));
            result = client.submit(submission, report);
        } finally {
            report.printIds();
        }
        WaitResult waited = result.waited();
        if (waited != null) {
            report.printEnds(waited);
        }
        return result.isSuccess() ? 0 : ExitStatus.FAILED;
    }

    @Override
    public void answered(Answer answer) {
        answers.put(List.of(answer.pool(), answer.job()), answer);
        explain(answer);
    }

    /** Says nothing of a job that was accepted. */
    static void explain(Answer answer) {
        switch (answer.status()) {
            case REPEATED ->
                Terminal.note("job " + answer.job() + " is a duplicate and will not run again: " + answer.message());
            case CONFLICT ->
                Terminal.error("job " + answer.job() + " was not accepted, since a different job has that id: "
                        + answer.message());
            case REJECTED -> Terminal.error(Outcomes.rejected(answer));
            default -> {}
        }
    }

    @Override
    public void submitted(Submission.Result result) {
        if (result.unanswered() > 0) {
            Terminal.note("no router has answered for " + Figures.count(result.unanswered(), "job")
                    + "; the topic keeps such jobs until one does, and submitting the same id again is safe");
        }
        printIds();
        result.notes().forEach(Terminal::note);
    }

    /** Scripts take an id on standard output for a job that will run, so the broker must at least have it. */
    private void printIds() {
        if (printed) {
            return;
        }
        printed = true;
        Map<Boolean, List<String>> confirmed = taken().collect(Collectors.partitioningBy(
                answer -> answer.status() != Answer.Status.UNCONFIRMED,
                Collectors.mapping(Answer::job, Collectors.toList())));
        requireNonNull(confirmed.get(true)).forEach(Terminal::print);
        List<String> others = requireNonNull(confirmed.get(false));
        if (!others.isEmpty()) {
            Terminal.note("the broker did not confirm " + Text.list(others));
        }
    }

    private void printEnds(WaitResult result) {
        Set<List<String>> known = result.jobs().stream()
                .map(job -> List.of(job.pool(), job.job()))
                .collect(Collectors.toSet());
        taken().filter(job -> !known.contains(List.of(job.pool(), job.job())))
                .forEach(job -> Terminal.error("how job " + job.job() + " ended is no longer kept"));
        for (WaitResult.Outcome job : result.jobs()) {
            if (jobs.size() == 1 || job.state() != JobState.SUCCEEDED) {
                job.output().lines().forEach(Terminal::relay);
                Terminal.note(job.description());
            }
        }
        if (jobs.size() > 1) {
            Terminal.note(
                    Figures.format("%,d of ", result.succeeded()) + Figures.count(jobs.size(), "job") + " succeeded");
        }
    }

    /** The answers that are no refusals, in the order of the jobs. */
    private Stream<Answer> taken() {
        return jobs.stream()
                .flatMap(job -> Stream.ofNullable(answers.get(List.of(job.pool(), requireNonNull(job.id())))))
                .filter(answer -> !answer.isRefusal());
    }
}
