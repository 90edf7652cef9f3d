package dev.shunter.cli.startup;

import static java.util.Objects.requireNonNull;

import dev.shunter.cli.LocalSocket;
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
import org.apache.commons.io.file.PathUtils;
import org.slf4j.LoggerFactory;

/**
 * The files of parsed classes, one for the clients and one for the other commands. The launcher gives Java one, which halves the time that a command takes to start. Java checks it
 * against itself and the jars, and does without one that does not fit. A command that finds it so has a new one made.
 */
public final class ClassArchive {
    static final String CLIENT = "client.jsa";
    private static final String SERVER = "server.jsa";

    /** Set by the launcher to the file, if there is a place for one. */
    private static final String PROPERTY = "shunter.archive";

    private static final Duration RETRY = Duration.ofDays(1);

    private final Path file;
    private final Path jar;

    private ClassArchive(Path file) {
        this.file = file;
        this.jar = Path.of(System.getProperty("java.class.path").split(File.pathSeparator, 2)[0]);
    }

    /** Returns at once. The work is done by a process that outlives this one, and whose failure costs only speed. */
    public static void renewIfStale() {
        String name = System.getProperty(PROPERTY);
        if (name != null
                && !(new File(name).exists()
                        && System.getProperty("java.vm.info", "").contains("sharing"))) {
            try {
                ClassArchive archive = new ClassArchive(Path.of(name));
                if (!archive.claim()) {
                    return;
                }
                if (Boolean.getBoolean(PROPERTY + ".wait")) {
                    archive.make();
                } else {
                    // In a session of its own, Ctrl-C does not reach it. Its shell ends at once, so it is nobody's
                    // child.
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
                .resolve("claim-" + Long.toHexString(hash))
                .toFile();
        list(requireNonNull(file.getParent()))
                .filter(old -> old.getName().startsWith("claim-")
                        && System.currentTimeMillis() - old.lastModified() > RETRY.toMillis())
                .forEach(File::delete);
        return claim.createNewFile();
    }

    /** Makes the archive of this name, and the other beside it. */
    public static void main(String[] args) throws IOException, InterruptedException {
        new ClassArchive(Path.of(args[0])).make();
    }

    /** A rehearsal shows which classes are needed. */
    private void make() throws IOException, InterruptedException {
        Path scratch = Files.createTempDirectory(file.getParent(), "making-");
        try {
            Process server = rehearse(SERVER, scratch);
            boolean played = succeeds(rehearse(CLIENT, scratch));
            server.getOutputStream().close();
            if (succeeds(server) && played) {
                Process large = dump(SERVER, scratch);
                install(dump(CLIENT, scratch), scratch.resolve(CLIENT));
                install(large, scratch.resolve(SERVER));
            }
        } finally {
            delete(scratch);
        }
        deleteOrphans();
    }

    /** Not with FileUtils, which opens each file and so would wait for ever at a worker's named pipe. */
    private static void delete(Path directory) {
        try {
            PathUtils.deleteDirectory(directory);
        } catch (IOException e) {
            LoggerFactory.getLogger(ClassArchive.class).debug("Cannot delete {}", directory, e);
        }
    }

    private Process rehearse(String name, Path scratch) throws IOException {
        ProcessBuilder rehearsal = java(
                List.of(),
                "-XX:DumpLoadedClassList=" + scratch.resolve(name + ".list"),
                "-Djava.io.tmpdir=" + scratch,
                Rehearsal.class.getName(),
                name,
                scratch.toString());
        // By a relative path, since the whole may be too long for a socket's.
        rehearsal.environment().put(LocalSocket.VARIABLE, LocalSocket.NAME);
        return rehearsal
                .directory(scratch.toFile())
                .redirectInput(ProcessBuilder.Redirect.PIPE)
                .start();
    }

    private Process dump(String name, Path scratch) throws IOException {
        return java(
                        List.of(),
                        "-Xshare:dump",
                        "-XX:SharedClassListFile=" + scratch.resolve(name + ".list"),
                        "-XX:SharedArchiveFile=" + scratch.resolve(name))
                .start();
    }

    private void install(Process dump, Path made) throws IOException, InterruptedException {
        if (succeeds(dump)) {
            // Java would crash on half an archive, as a power cut could leave.
            try (FileChannel whole = FileChannel.open(made)) {
                whole.force(true);
            }
            Files.move(made, file.resolveSibling(made.getFileName()), StandardCopyOption.ATOMIC_MOVE);
        }
    }

    private static boolean succeeds(Process process) throws InterruptedException {
        boolean succeeded = process.waitFor(10, TimeUnit.MINUTES) && process.exitValue() == 0;
        process.destroyForcibly();
        return succeeded;
    }

    /** The launcher names each archive's directory after its jar's path and then its Java's. Those of jars that have gone go too. */
    private void deleteOrphans() throws IOException {
        int at = file.toString().indexOf("/archives" + jar + "/");
        if (at >= 0) {
            Path root = Path.of(file.toString().substring(0, at), "archives");
            try (Stream<Path> all = Files.walk(root)) {
                all.filter(path -> path.endsWith(jar.getFileName())
                                && !Files.exists(Path.of("/").resolve(root.relativize(path))))
                        .toList()
                        .forEach(ClassArchive::delete);
            }
        }
    }

    /** With none of the user's settings, so that it can reach no cluster of theirs. */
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
