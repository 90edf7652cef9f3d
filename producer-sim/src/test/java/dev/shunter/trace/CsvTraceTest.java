package dev.shunter.trace;

import static dev.shunter.trace.Traces.jobs;
import static dev.shunter.trace.Traces.on;
import static dev.shunter.trace.Traces.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.simulation.Simulation;
import dev.shunter.scheduler.simulation.Workload;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CsvTraceTest {
    private static final String CLEAN = "job,release,weight,time:cpu,time:gpu\nlate,90,1,1234.5,\ncafé,0,2.5,5400,0\n";

    static Stream<byte[]> savedForms() throws IOException {
        ByteArrayOutputStream gzip = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(gzip)) {
            out.write(CLEAN.getBytes(UTF_8));
        }
        return Stream.concat(
                Stream.of(
                        CLEAN.getBytes(StandardCharsets.UTF_16),
                        CLEAN.getBytes(StandardCharsets.UTF_16LE),
                        CLEAN.getBytes("windows-1252"),
                        gzip.toByteArray(),
                        Arrays.copyOf(gzip.toByteArray(), gzip.size() + 512),
                        zip("__MACOSX/._t.csv", "t.csv")),
                Stream.of(
                                CLEAN,
                                "\ufeff" + CLEAN,
                                CLEAN.replace("\n", "\r\n"),
                                CLEAN.replace('\n', '\r'),
                                CLEAN.replace(',', '\t'),
                                CLEAN.replace(',', ';').replace('.', ','),
                                CLEAN.replace(",", " , "),
                                CLEAN.replace("\n", "\n\n,,,,\n"),
                                "Jobs, \"March\n\n" + CLEAN,
                                CLEAN.replace("1234.5", "\"1,234.5\""),
                                CLEAN.replace("90", "90s").replace("5400", "1:30:00"),
                                CLEAN.replace(
                                        "job,release,weight,time:cpu,time:gpu",
                                        " Job,RELEASE,Weight ,TIME:CPU,time: gpu"),
                                CLEAN.replace(",90,", ",2025-03-13T01:01:30+01:00,")
                                        .replace("é,0,", "é,2025-03-13 00:00,"),
                                CLEAN.replace(",90,", ",3/13/2025 12:01:30 AM,").replace("é,0,", "é,13 Mar 2025,"))
                        .map(text -> text.getBytes(UTF_8)));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void everySavedFormGivesTheSameJobs(byte[] file) {
        Trace trace = read(file, on(null));
        assertThat(jobs(trace)).containsExactly("café 0 2.5 5400/5400 0.000001/0.000001", "late 90 1 1234.5/1234.5 -");
        assertThat(trace.workload().machines())
                .extracting(MachineGroup::machineClass)
                .containsExactly("cpu", "gpu");
        assertThat(trace.skipped()).isEmpty();
    }

    @Test
    void plainTimesScaleWithSpeedAndEqualReleasesKeepFileOrder() {
        assertThat(jobs(read("release,time,actual\n7,10,\n3,10,5\n3,20,20\n", on("fast=2@2.5,slow=1"))))
                .containsExactly("2 3 1 4/2 10/5", "3 3 1 8/8 20/20", "1 7 1 4/4 10/10");
    }

    @Test
    void otherHeadingsCanBeNamedAndTheRestAreReported() {
        TraceOptions options = new TraceOptions(
                Machines.parse("m=1"),
                null,
                Map.of("release", "Created At", "time", "seconds"),
                false,
                null,
                null,
                TraceOptions.DateOrder.DMY,
                ZoneId.of("Europe/Paris"));
        Trace trace = read("created at,time,seconds\n30/03/2025 01:00,noon,5\n30/03/2025 04:00,noon,6\n", options);
        assertThat(jobs(trace)).containsExactly("1 0 1 5/5", "2 7200 1 6/6");
        assertThat(trace.notes()).containsExactly("ignored the columns 'time'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            job,release,time:m~a,0,-3 | t, line 2, column 3 (time:m): '-3' is negative
            job,release,time:m~a,NaN,3 | t, line 2, column 2 (release): 'NaN' is not a time
            job,release,time:m~a,0,3~~a,1,3 | t, line 4, column 1 (job): the id 'a' was used before, on line 2
            job,release,time:m,time:x~a,0,,3 | t, line 2, column 3 (time:m): no machine can run job 'a'
            job,release,time:m~a,0,1e11 | column 3 (time:m): '1e11' is above the limit
            job,release,time:m~,0,1 | column 1 (job): a job's id is empty
            job,release,time:m~a,0 | line 2, column 3 (time:m): the row has 2 fields
            job,release,time:m~a,0,1,5 | the row has 4 fields
            job,release,wieght,time:m~a,0,1,1 | line 1, column 3 (wieght): did you mean 'weight'?
            job,release,time:m,actaul:m~a,0,1,1 | did you mean 'actual:m'?
            job,release,time:m,actual:n~a,0,1,1 | there is no 'time:n' column
            job,release,time:n~a,0,1 | --machines names 'm', but the trace has times only for 'n'
            job,release,time,time~a,0,1,1 | another column of this name
            job,created,time~a,0,1 | --column release=HEADING
            release,time~03/04/2025,1 | --date-order
            release,time~2025-02-30,1 | not a real date
            release,time~2025-02-03,1~5,1 | line 3, column 1 (release): '5' is not a date
            release;time~0;1.234 | --decimal
            release,time~0,"1,234" | --decimal
            release,time~0,1:30 | H:MM:SS
            release,time~ | it holds no jobs
            ~ | it is empty
            """)
    void aFaultIsNamedWithItsPlace(String text, String message) {
        assertThatThrownBy(() -> read(text.replace('~', '\n'), on("m=1")))
                .isInstanceOf(TraceException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aSecondFileInAnArchiveAndAnEndlessLineAreRefused() throws IOException {
        byte[] two = zip("a.csv", "b.csv");
        assertThatThrownBy(() -> read(two, on(null))).hasMessageContaining("more than one file");
        assertThatThrownBy(() -> read(CLEAN + "x".repeat(3 << 20), on(null)))
                .hasMessageContaining("line 4: the line is longer");
    }

    @Test
    void idsThatLookLikeFormulasStayText() throws IOException {
        Workload workload = read("job,release,time\n=1+1,0,3\n@x,9,3\n-5,19,3\na;=b,29,3\n", on("m=1"))
                .workload();
        StringWriter out = new StringWriter();
        CsvOutput.writeSchedule(Simulation.run(workload, Policy.PAPER, ReleaseFactor.TWO_THIRDS), out);
        assertThat(out.toString().lines())
                .containsExactly(
                        "job,machine,release,weight,start,completion",
                        "'=1+1,m-1,0,1,2,5",
                        "'@x,m-1,9,1,9,12",
                        "-5,m-1,19,1,19,22",
                        "\"a;=b\",m-1,29,1,29,32");
    }

    private static byte[] zip(String... names) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (String name : names) {
                out.putNextEntry(new ZipEntry(name));
                out.write(CLEAN.getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
