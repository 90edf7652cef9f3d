package dev.shunter.cli.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a program or a script can name in a release, it can still name, and {@code simulate} gives it the same bytes. */
@Tag("released")
class ReleasedApiIT extends ProcessTest {
    private static final Path SHARED = Child.ROOT.resolveSibling("shared/traces");

    @ParameterizedTest
    @MethodSource(Release.LATEST)
    void everyCommandKeepsItsFlags(Release release) {
        Deque<String> commands = new ArrayDeque<>(List.of(""));
        List<String> checked = new ArrayList<>();
        while (!commands.isEmpty()) {
            String command = commands.remove();
            Child before = shunter(release.build(), command + " --help");
            assertThat(flags(shunter(command + " --help"))).as(command).containsAll(flags(before));
            checked.add(command.strip());
            Pattern.compile("(?m)^  ([a-z]+)  +[A-Z]")
                    .matcher(before.out())
                    .results()
                    .forEach(sub -> commands.add(command + " " + sub.group(1)));
        }
        assertThat(checked).contains("submit", "pool drain");
    }

    @ParameterizedTest
    @MethodSource(Release.LATEST)
    void simulateWritesTheSameBytes(Release release) {
        Build released = release.build();
        Map<String, String> traces = new LinkedHashMap<>(Map.of(EXAMPLE, MACHINES));
        // Few machines are scanned and many are indexed, and each way has paths of its own for deep queues.
        for (String machines : List.of("a=3,b=2", "a=40,b=90")) {
            for (String shape : List.of("--load 1.5 --scv 0.8", "--load 3 --tail 0 --unlikeness 0")) {
                String file = traces.size() + ".csv";
                String generate =
                        "generate --jobs 8000 --restricted 0.2 --weights 0,1,2.5 --machines " + machines + " " + shape;
                Child before = shunter(released, generate);
                write(file, shunter(generate).exits(0).out());
                assertThat(read(file).equals(before.exits(0).out()))
                        .as(generate)
                        .isTrue();
                traces.put(file, "--machines " + machines);
            }
        }

        if (Files.isDirectory(SHARED)) {
            traces.put(SHARED.resolve("philly-6214e9-noisy.csv").toString(), "--machines v100=40,p100=40,k80=40");
            traces.put(SHARED.resolve("KTH-SP2.swf.gz").toString(), "--machines node=10");
            traces.put(SHARED.resolve("batsim_hpc_seed1_jobs250.json").toString(), "--machines node=4");
        }
        traces.forEach((trace, machines) -> release.policies()
                .forEach(policy -> assertSameSchedule(release, trace, "--policy " + policy.label() + " " + machines)));
    }

    @ParameterizedTest
    @MethodSource(Release.LATEST)
    void autoWritesTheSameBytesForWideJobsWithExactTimes(Release release) {
        String machines = "--machines a=2x4,b=5x8";
        for (String load : List.of("0.9", "2.5")) {
            write(
                    "wide.csv",
                    shunter(
                                    release.build(),
                                    "generate --jobs 8000 --scv 0.8 --restricted 0.2 --weights 0,1,2.5 --kinds 12 --owners 4 --slots 1,1,2,4 --load "
                                            + load + " " + machines)
                            .exits(0)
                            .out());
            assertSameSchedule(release, "wide.csv", "--policy auto --estimates exact " + machines);
            assertSameSchedule(release, "wide.csv", "--policy auto --oldest-share 0.5 --estimates exact " + machines);
        }
        if (Files.isDirectory(SHARED)) {
            assertSameSchedule(
                    release,
                    SHARED.resolve("KTH-SP2.swf.gz").toString(),
                    "--policy auto --estimates exact --machines node=1x100");
            assertSameSchedule(
                    release,
                    SHARED.resolve("philly-0e4a51-wide.csv").toString(),
                    "--policy auto --machines v100=3x8,p100=3x8,k80=3x8");
        }
    }

    private void assertSameSchedule(Release release, String trace, String flags) {
        String simulate = "simulate " + flags + (trace.equals(EXAMPLE) ? "" : " --json") + " --out ";
        Child before = shunter(release.build(), simulate + "before.csv", trace);
        String summary = shunter(simulate + "now.csv", trace).exits(0).out();
        assertThat(summary).as(simulate + trace).isEqualTo(before.exits(0).out());
        assertThat(directory.resolve("now.csv"))
                .as(simulate + trace)
                .hasSameBinaryContentAs(directory.resolve("before.csv"));
    }

    private static List<String> flags(Child help) {
        List<String> flags = Pattern.compile("(?m)(?<=^ {6}|^  -\\w, )--[a-z-]+")
                .matcher(help.exits(0).out())
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(flags).contains("--help");
        return flags;
    }
}
