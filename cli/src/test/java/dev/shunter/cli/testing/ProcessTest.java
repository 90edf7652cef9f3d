package dev.shunter.cli.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.Closer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.commons.io.IOUtils;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Gives a test a directory, runs commands in it, and ends those that are left. */
public abstract class ProcessTest {
    protected static final String EXAMPLE =
            Child.ROOT.resolve("examples/gpu-cluster.csv").toString();
    protected static final String MACHINES = "--machines v100=4,p100=4,k80=4";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    protected Path directory;

    protected final Map<String, String> environment = new HashMap<>();
    private final List<Child> children = new CopyOnWriteArrayList<>();

    private FileChannel usualPort;

    @BeforeAll
    protected static void bePatient() {
        Awaitility.setDefaultTimeout(Child.PATIENCE);
        Awaitility.setDefaultPollDelay(Duration.ZERO);
    }

    protected Child shunter(String line, String... more) {
        return shunter(Build.CURRENT, line, more);
    }

    protected Child shunter(Build build, String line, String... more) {
        Child child = Child.start(build, directory, environment, Child.words(line, more));
        children.add(child);
        return child;
    }

    protected Path write(String name, String text) {
        try {
            return Files.writeString(directory.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    protected String read(String name) {
        return Child.read(directory.resolve(name));
    }

    /** Runs one of the system's commands, which must succeed, and returns what it printed. */
    protected static String system(String... command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String said = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.waitFor()).as(said).isZero();
            return said;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A loopback port that nothing listens on. */
    protected static int freePort() {
        return freePorts(1)[0];
    }

    /** Waits for any other test that has port 9092, and skips this test if something else has it. */
    protected void takeUsualPort() {
        try {
            usualPort = FileChannel.open(
                    Path.of("target/usual-port.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            usualPort.lock();
            new ServerSocket(9092, 1, InetAddress.getLoopbackAddress()).close();
        } catch (IOException e) {
            Assumptions.abort("it needs the usual port: " + e);
        }
    }

    protected static int[] freePorts(int count) {
        try (Closer sockets = new Closer()) {
            int[] ports = new int[count];
            for (int i = 0; i < count; i++) {
                ports[i] = sockets.add(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()))
                        .getLocalPort();
            }
            return ports;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @AfterEach
    protected void endChildren() {
        children.forEach(Child::close);
        IOUtils.closeQuietly(usualPort);
    }
}
