package dev.shunter.cli.jobs;

import dev.shunter.api.Answer;
import dev.shunter.api.SubmitListener;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.output.TerminalListener;

/** For jobs that may be a million: it shows only the first few refusals. */
public class BulkReport extends TerminalListener implements SubmitListener {
    private static final int ERRORS_SHOWN = 10;

    private int errors;

    @Override
    public void answered(Answer answer) {
        if (answer.isRefusal() && errors++ < ERRORS_SHOWN) {
            Terminal.error(Outcomes.rejected(answer));
        }
    }
}
