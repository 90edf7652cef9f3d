package dev.shunter.cli.released;

import static java.util.Objects.requireNonNull;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.scheduler.Policy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A line of {@code .ci/releases}, for the tests that {@code .ci/guard.sh} runs.
 *
 * @param number its place in that list, from 1
 */
record Release(int number, String version, Build build) {
    static final String ALL = "dev.shunter.cli.released.Release#all";

    /** The last release was held to those before it, so what matches it matches them. */
    static final String LATEST = "dev.shunter.cli.released.Release#latest";

    /** Those with arrays, lists of jobs and {@code --listen}. */
    static final String FROM_SECOND = "dev.shunter.cli.released.Release#fromSecond";

    static List<Release> all() {
        List<Release> releases = new ArrayList<>();
        for (String line :
                Child.read(Child.ROOT.resolve(".ci/releases")).lines().toList()) {
            String version = Child.words(line).get(0);
            Path root = Path.of(
                    requireNonNull(System.getProperty("shunter.release." + version), "run this by .ci/guard.sh"));
            releases.add(new Release(releases.size() + 1, version, new Build(root, List.of())));
        }
        return releases;
    }

    static Stream<Release> latest() {
        List<Release> all = all();
        return Stream.of(all.get(all.size() - 1));
    }

    static Stream<Release> fromSecond() {
        return all().stream().skip(1);
    }

    List<Policy> policies() {
        return number == 1
                ? List.of(Policy.PAPER, Policy.TIGHT, Policy.ADAPTIVE)
                : List.of(Policy.PAPER, Policy.AUTO, Policy.TIGHT, Policy.ADAPTIVE);
    }

    @Override
    public String toString() {
        return version;
    }
}
