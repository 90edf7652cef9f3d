package dev.shunter.cli.startup;

import static java.util.Objects.requireNonNull;

import dev.shunter.host.PrivateFiles;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.FilenameUtils;
import org.slf4j.LoggerFactory;

/**
 * A file of parsed classes: one for the clients, and one for the other commands. The launcher gives it to Java, which
 * halves the time that a command takes to start. It fits only one Java and one path of the jars, so it cannot be
 * shipped. The build ships a {@linkplain Rehearsal list of classes} instead, and a command that finds no archive that
 * fits has Java make one from that list.
 */
public final class ClassArchive {

    /** Set by the launcher to the file, if there is a place for one. */
    private static final String PROPERTY = "shunter.archive";

    private static final Duration RETRY = Duration.ofDays(1);

    private final Path file;
    private final Path jar;
    private final Path classList;

    private ClassArchive(Path file) {
        this.file = file;
        this.jar = Path.of(System.getProperty("java.class.path").split(File.pathSeparator, 2)[0]);
        this.classList = jar.resolveSibling(side() + ".classlist");
    }

    private String side() {
        return FilenameUtils.getBaseName(file.toString());
    }

    /** Returns at once. The work is done by a process that outlives this one, and whose failure costs only speed. */
    public static void renewIfStale() {
        String name = System.getProperty(PROPERTY);
        if (name != null
                && !(new File(name).exists()
                        && System.getProperty("java.vm.info", "").contains("sharing"))) {
            try {
                ClassArchive archive = new ClassArchive(Path.of(name));
                if (!Files.exists(archive.classList) || !archive.claim()) {
                    return;
                }
                if (Boolean.getBoolean(PROPERTY + ".wait")) {
                    archive.make();
                } else {
                    // In a session of its own, Ctrl-C does not reach it.
                    archive.java(
                                    List.of("sh", "-c", "$(command -v setsid) nice \"$@\" &", "-"),
                                    ClassArchive.class.getName(),
                                    name)
                            .start();
                }
            } catch (IOException | InterruptedException | RuntimeException e) {
                LoggerFactory.getLogger(ClassArchive.class).debug("Cannot make a class archive", e);
            }
        }
    }

    /** Of commands that start together one wins, and for the same Java and jars nobody tries again that day. */
    private boolean claim() throws IOException {
        long hash = (System.getProperty("java.home") + Runtime.version()).hashCode();
        for (File each : Stream.concat(Stream.of(jar.toFile()), list(jar.resolveSibling("lib")))
                .toList()) {
            hash += (each.getName().hashCode() * 31L + each.lastModified()) * 1_000_003 + each.length();
        }
        File claim = PrivateFiles.directory(requireNonNull(file.getParent()))
                .resolve("claim-" + side() + "-" + Long.toHexString(hash))
                .toFile();
        list(requireNonNull(file.getParent()))
                .filter(old -> old.getName().startsWith("claim-")
                        && System.currentTimeMillis() - old.lastModified() > RETRY.toMillis())
                .forEach(File::delete);
        return claim.createNewFile();
    }

    /** Makes the archive of this name. */
    public static void main(String[] args) throws IOException, InterruptedException {
        new ClassArchive(Path.of(args[0])).make();
    }

    private void make() throws IOException, InterruptedException {
        Path made = Files.createTempFile(file.getParent(), "making-", "");
        Process dump = java(
                        List.of(),
                        "-Xshare:dump",
                        "-XX:SharedClassListFile=" + classList,
                        "-XX:SharedArchiveFile=" + made)
                .start();
        try {
            if (dump.waitFor(10, TimeUnit.MINUTES) && dump.exitValue() == 0) {
                // Java would crash on half an archive, as a power cut could leave.
                try (FileChannel whole = FileChannel.open(made)) {
                    whole.force(true);
                }
                Files.move(made, file, StandardCopyOption.ATOMIC_MOVE);
            }
        } finally {
            dump.destroyForcibly();
            Files.deleteIfExists(made);
        }
        deleteOrphans();
    }

    /** The launcher names each archive's directory after its jar's path and then its Java's. Those of jars that have gone go too. */
    private void deleteOrphans() throws IOException {
        int at = file.toString().indexOf("/archives" + jar + "/");
        if (at >= 0) {
            Path root = Path.of(file.toString().substring(0, at), "archives");
            try (Stream<Path> all = Files.walk(root)) {
                all.filter(path -> path.endsWith(jar.getFileName())
                                && !Files.exists(Path.of("/").resolve(root.relativize(path))))
                        .map(Path::toFile)
                        .toList()
                        .forEach(FileUtils::deleteQuietly);
            }
        }
    }

    /** With none of the user's settings, which could hold options for Java. */
    private ProcessBuilder java(List<String> wrapper, String... arguments) {
        List<String> command = new ArrayList<>(wrapper);
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-XX:+UseSerialGC",
                "-Xmx512m",
                "-cp",
                jar.toString()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(new File("/"))
                .redirectInput(new File("/dev/null"))
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().keySet().removeIf(name -> !name.matches("PATH|LANG|LC_.*"));
        return builder;
    }

    private static Stream<File> list(Path directory) {
        return Stream.ofNullable(directory.toFile().listFiles()).flatMap(Stream::of);
    }
}
