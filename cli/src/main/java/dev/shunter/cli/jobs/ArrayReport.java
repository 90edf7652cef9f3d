package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Answer;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.Submission;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.output.Expectations;
import dev.shunter.cli.output.Terminal;
import dev.shunter.text.Figures;

/** What {@code submit} prints for an array. */
final class ArrayReport extends BulkReport {
    private final String id;
    private final Tasks tasks;
    private boolean begun;

    private ArrayReport(String id, Tasks tasks) {
        this.id = id;
        this.tasks = tasks;
    }

    /** Returns the exit status. */
    static int submit(ShunterClient client, Submission array) {
        Submission.Result result;
        try (ArrayReport report = new ArrayReport(array.ids().get(0), requireNonNull(array.tasks()))) {
            report.remarkWhileWaiting(() -> Expectations.of(client, array));
            result = client.submit(array, report);
        }
        WaitResult waited = result.waited();
        if (waited != null) {
            return Outcomes.of(waited, array.ids());
        }
        return result.isSuccess() ? 0 : ExitStatus.FAILED;
    }

    @Override
    public void answered(Answer answer) {
        super.answered(answer);
        // At once, so that one who is cut off knows the id to repeat with.
        if (!begun && (answer.status() == Answer.Status.ACCEPTED || answer.status() == Answer.Status.REPEATED)) {
            begun = true;
            Terminal.print(id);
        }
    }

    @Override
    public void submitted(Submission.Result result) {
        close();
        if (!begun) {
            Terminal.error("no job of the array '" + id + "' was submitted");
            return;
        }
        String ids = id + "." + tasks.number(0)
                + (tasks.size() == 1 ? "" : " to " + id + "." + tasks.number(tasks.size() - 1));
        Terminal.note("submitted " + Figures.count(result.accepted(), "job")
                + (result.repeated() + result.refused() == 0 ? ", " : " of ") + ids
                + (result.repeated() == 0
                        ? ""
                        : Figures.format("; %,d had been submitted before, and will not run again", result.repeated()))
                + (result.refused() == 0 ? "" : Figures.format("; %,d were rejected", result.refused())));
        result.notes().forEach(Terminal::note);
    }
}
