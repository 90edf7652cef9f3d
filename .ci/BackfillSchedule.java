import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.simulation.Comparison;
import dev.shunter.trace.CsvOutput;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.Formats;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/** Prints the schedule of the baseline backfill, which no command does, for a trace and its machines. */
class BackfillSchedule {
    public static void main(String[] arguments) throws IOException {
        TraceOptions options = TraceOptions.on(Machines.parse(arguments[1]));
        Comparison all = Comparison.of(Formats.read(Path.of(arguments[0]), options).workload(), PoolSettings.DEFAULT_OLDEST_SHARE, false, () -> () -> false, done -> {});
        for (Comparison.Run run : all.runs()) {
            if (run.policy().equals("backfill")) {
                CsvOutput.writeSchedule(run.schedule(), new OutputStreamWriter(System.out, StandardCharsets.UTF_8));
            }
        }
    }
}
