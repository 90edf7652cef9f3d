package dev.shunter.cli.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * A source tree in which Shunter has been built.
 *
 * @param wrapper a command that runs its launcher
 */
public record Build(Path root, List<String> wrapper) {
    public static final Build CURRENT = new Build(Child.ROOT, List.of());

    public Build behind(String... command) {
        return new Build(root, List.of(command));
    }

    Path launcher() {
        return root.resolve("cli/src/main/dist/bin/shunter");
    }

    /** The jars that the build's manifest names, since its directory may also hold those of an earlier version. */
    public List<String> classPath() throws IOException {
        try (JarFile jar = new JarFile(jar().toFile())) {
            return Stream.concat(
                            Stream.of(jar()),
                            Stream.of(jar.getManifest()
                                            .getMainAttributes()
                                            .getValue("Class-Path")
                                            .split(" ", -1))
                                    .map(jar()::resolveSibling))
                    .map(Path::toString)
                    .toList();
        }
    }

    public Path jar() {
        return root.resolve("cli/target/shunter.jar");
    }
}
