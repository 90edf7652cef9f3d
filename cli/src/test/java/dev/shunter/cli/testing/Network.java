package dev.shunter.cli.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** Two network namespaces, the head and the node, joined by one link and by nothing else. */
public final class Network implements AutoCloseable {
    public static final String HEAD_ADDRESS = "10.77.0.1";

    private final String head = "shunter-head-" + ProcessHandle.current().pid();
    private final String node = "shunter-node-" + ProcessHandle.current().pid();

    /** Skips the test where namespaces cannot be made, as for a user other than root. */
    public Network() {
        Assumptions.assumeTrue(ip("netns add " + head), "this needs the right to run 'ip netns add'");
        assertThat(List.of(
                        "netns add " + node,
                        "-n " + head + " link add wire type veth peer name wire netns " + node,
                        "-n " + head + " address add " + HEAD_ADDRESS + "/24 dev wire",
                        "-n " + node + " address add 10.77.0.2/24 dev wire",
                        "-n " + head + " link set lo up",
                        "-n " + node + " link set lo up",
                        "-n " + head + " link set wire up",
                        "-n " + node + " link set wire up"))
                .allMatch(Network::ip);
    }

    public Build onHead() {
        return Build.CURRENT.behind("ip", "netns", "exec", head);
    }

    public Build onNode() {
        return Build.CURRENT.behind("ip", "netns", "exec", node);
    }

    public void setLink(boolean up) {
        assertThat(ip("-n " + node + " link set wire " + (up ? "up" : "down"))).isTrue();
    }

    /** Each ADDRESS:PORT that something on the head listens on. */
    public List<String> listeners() {
        return run("netns exec " + head + " ss -Hltn")
                .lines()
                .map(line -> line.split(" +", -1)[3].replaceFirst("\\[::ffff:(.*)]", "$1"))
                .toList();
    }

    private static boolean ip(String line) {
        return run(line) != null;
    }

    /** What it prints, or null if it fails. */
    private static String run(String line) {
        try {
            Process process = new ProcessBuilder(Child.words("ip " + line))
                    .redirectErrorStream(true)
                    .start();
            String said = new String(process.getInputStream().readAllBytes(), UTF_8);
            return process.onExit().join().exitValue() == 0 ? said : null;
        } catch (IOException e) {
            return null;
        }
    }

    @Override
    public void close() {
        ip("netns delete " + head);
        ip("netns delete " + node);
    }
}
