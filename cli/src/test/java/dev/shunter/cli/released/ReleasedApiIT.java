package dev.shunter.cli.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.cli.testing.ReplayInputs;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a program or a script can name in release 1, it can still name, and {@code simulate} gives it the same bytes. */
@Tag("released")
class ReleasedApiIT extends ProcessTest {
    private static final Pattern API =
            Pattern.compile("dev\\.shunter\\.(scheduler|scheduler\\.simulation|schemas)\\.[^.]+");

    private final Build released = Build.release1();

    @Test
    void thePublicPackagesAreBinaryAndSourceCompatibleAndNoPublicClassHasMoved() throws IOException {
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(classPath(released));
        options.setNewClassPath(classPath(Build.CURRENT));
        List<JApiClass> classes = new JarArchiveComparator(options).compare(own(released), own(Build.CURRENT));

        assertThat(classes)
                .extracting(JApiClass::getFullyQualifiedName)
                .contains("dev.shunter.scheduler.Pool", "dev.shunter.schemas.SubmitJob");
        List<JApiClass> broken = classes.stream()
                .filter(type -> type.getChangeStatus() == JApiChangeStatus.REMOVED
                        || (API.matcher(type.getFullyQualifiedName()).matches()
                                && !(type.isBinaryCompatible() && type.isSourceCompatible())))
                .collect(Collectors.toCollection(ArrayList::new));
        Options report = Options.newDefault();
        report.setOutputOnlyModifications(true);
        assertThat(broken.isEmpty())
                .as(() -> new StdoutOutputGenerator(report, broken).generate())
                .isTrue();
    }

    @Test
    void everyCommandKeepsItsFlags() {
        for (String command : ("replay,simulate,compare,generate,serve,worker,submit,cancel,status,watch,monitor,"
                        + "pool open,pool list,pool close,pool drain")
                .split(",", -1)) {
            Child before = shunter(released, command + " --help");
            assertThat(flags(shunter(command + " --help"))).as(command).containsAll(flags(before));
        }
    }

    @Test
    void simulateWritesTheSameBytes() throws IOException {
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
        Path shared = Child.ROOT.resolveSibling("shared/traces");
        if (Files.isDirectory(shared)) {
            traces.put(shared.resolve("philly-6214e9-noisy.csv").toString(), "--machines v100=40,p100=40,k80=40");
            traces.put(shared.resolve("KTH-SP2.swf.gz").toString(), "--machines node=10");
            traces.put(shared.resolve("batsim_hpc_seed1_jobs250.json").toString(), "--machines node=4");
        }
        traces.forEach((trace, machines) -> ReplayInputs.RELEASED_POLICIES.forEach(policy -> {
            String simulate = "simulate --policy " + policy.label() + " " + machines
                    + (trace.equals(EXAMPLE) ? "" : " --json") + " --out ";
            Child before = shunter(released, simulate + "before.csv", trace);
            // The one key that has been added, where estimates are padded.
            assertThat(shunter(simulate + "now.csv", trace).exits(0).out().replaceFirst(",\"warning\":\"[^\"]*\"", ""))
                    .as(simulate + trace)
                    .isEqualTo(before.exits(0).out());
            assertThat(directory.resolve("now.csv"))
                    .as(simulate + trace)
                    .hasSameBinaryContentAs(directory.resolve("before.csv"));
        }));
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

    /** The jars that the build's manifest names, since its directory may also hold those of an earlier version. */
    private static List<String> classPath(Build build) throws IOException {
        try (JarFile jar = new JarFile(build.jar().toFile())) {
            return Stream.concat(
                            Stream.of(build.jar()),
                            Stream.of(jar.getManifest()
                                            .getMainAttributes()
                                            .getValue("Class-Path")
                                            .split(" ", -1))
                                    .map(build.jar()::resolveSibling))
                    .map(Path::toString)
                    .toList();
        }
    }

    private static List<JApiCmpArchive> own(Build build) throws IOException {
        return classPath(build).stream()
                .map(File::new)
                .filter(jar -> jar.getName().startsWith("shunter"))
                .map(jar -> new JApiCmpArchive(jar, "n/a"))
                .toList();
    }
}
