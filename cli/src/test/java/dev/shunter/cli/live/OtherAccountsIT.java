package dev.shunter.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.cli.testing.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.SocketFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Two real accounts. Ada runs Shunter with its default options, and Bob tries every port, socket and file that her processes have. */
@Tag("extended")
@EnabledIfSystemProperty(named = "user.name", matches = "root")
class OtherAccountsIT extends ProcessTest {

    private static final String ADA = "shunter-owner-" + ProcessHandle.current().pid();
    private static final String BOB = "shunter-other-" + ProcessHandle.current().pid();

    /** Requests for all topics and for the cluster, which a broker and a controller answer, each with the correlation id 7. */
    private static final List<String> KAFKA_REQUESTS =
            List.of("0000000e0003000100000007ffffffffffff", "0000000e003c000100000007ffff00000200");

    private static final List<String> ROUTES = List.of(
            "api/pools",
            "api/jobs?pool=main",
            "api/output?pool=main&id=j",
            "metrics",
            "v1/jobs",
            "v1/pools",
            "v1/pools/main/jobs/j/output");

    private Path installed;

    @BeforeEach
    void addAccounts() {
        installed = directory.resolve("installed");
        // The source tree may be in a home that is closed to them.
        system(
                "sh",
                "-c",
                "mkdir -p $1/cli/target && cd $0 && cp -r --parents cli/src/main/dist cli/target/lib cli/target/shunter.jar examples $1",
                Child.ROOT.toString(),
                installed.toString());
        system("chmod", "-R", "a+rX", directory.toString());
        for (String user : List.of(ADA, BOB)) {
            system("useradd", "--create-home", "--home-dir", home(user).toString(), user);
            system(
                    "install",
                    "-d",
                    "-m",
                    "755",
                    "-o",
                    user,
                    home(user).toString(),
                    home(user).resolve("tmp").toString());
        }
    }

    @AfterEach
    void removeAccounts() {
        endChildren();
        List.of(ADA, BOB).forEach(user -> system("userdel", "--force", user));
    }

    @Test
    void bobGetsNothingOfServeAndAWorkerAndNoneOfAdasCommandsGoesToHim() throws Exception {
        int port = freePort();
        String named = " --bootstrap-server localhost:" + port;
        // As release 3 left them.
        system(
                "setpriv",
                "--reuid",
                ADA,
                "sh",
                "-c",
                "cd $0 && umask 022 && mkdir -p shunter-data/state shunter-logs/main shunter-logs/old && echo 3 >shunter-data/format-version"
                        + " && echo secret | tee shunter-data/state/file shunter-logs/main/a.1.log shunter-logs/old/a.1.log",
                home(ADA).toString());
        Child worker = as(ADA, "worker --pool main --class c" + named);
        Child serve = as(ADA, "serve --http-port 0 --partitions 1 --kafka-port " + port)
                .says("ready");
        assertThat(as(ADA, "run --pool main --id j" + named + " id -un")
                        .exits(0)
                        .out())
                .isEqualTo(ADA + "\n");
        Child monitor = as(ADA, "monitor --http-port 0" + named).says("dashboard: ");

        assertClosed(4, serve);
        assertClosed(1, monitor);
        assertClosed(0, worker);
        as(BOB, "submit --pool main" + named + " true").exits(1).says("is not one that you started");
        assertThat(system(
                        "setpriv",
                        "--reuid",
                        ADA,
                        "kcat",
                        "-F",
                        home(ADA).resolve("shunter-data/access/monitor.kcat").toString(),
                        "-C",
                        "-t",
                        "shunter.completions",
                        "-c",
                        "1",
                        "-f",
                        "key %k"))
                .contains("key main");
    }

    @Test
    void bobGetsNothingOfUp() throws Exception {
        Child up = as(ADA, "up --foreground").says("Joined");
        as(ADA, "run --id j echo secret").exits(0);
        as(ADA, "worker --pool main --class second").says("Joined");
        assertClosed(4, up);
    }

    @Test
    void bobGetsNothingOfAReplay() throws Exception {
        Child replay = as(
                ADA,
                "replay --dashboard --speed 1 --pool main " + MACHINES,
                installed.resolve("examples/gpu-cluster.csv").toString());
        Web.signedIn(replay).awaitPool("main", any -> true);
        assertClosed(3, replay);
    }

    /** This also shows that the probes find a port that is open. */
    @Test
    void noAuthOpensThePortsAndACommandStillGoesToNoServerOfAnotherAccount() throws Exception {
        takeUsualPort();
        Child open = as(BOB, "serve --no-auth --http-port 0 --partitions 1").says("ready");
        assertThat(portsOf(open)).hasSize(3).allMatch(port -> answersKafka(port) || answersHttp(port));

        for (String command : List.of(
                "run --pool main true",
                "submit --pool main true",
                "slurm sbatch --wrap true",
                "monitor",
                "worker --pool main --start-timeout 1s")) {
            as(ADA, command).exits(1).says("you have no server running");
        }
        assertThat(as(BOB, "pool list").exits(0).out()).doesNotContain("main");
    }

    private void assertClosed(int ports, Child process) throws IOException {
        assertThat(portsOf(process)).hasSize(ports).noneMatch(port -> answersKafka(port) || answersHttp(port));
        Set<String> own = socketsOf(process);
        for (String line : Files.readAllLines(Path.of("/proc/net/unix"))) {
            List<String> fields = Child.words(line);
            if (fields.size() > 7 && own.contains(fields.get(6))) {
                assertThat(asBob(
                                "cd $1 && curl -qs -w '%{http_code}' --unix-socket $0 http://localhost/v1/jobs; true",
                                fields.get(7), home(ADA).toString()))
                        .endsWith("000");
            }
        }
        assertThat(asBob(
                        "find $0 -type f -readable ! -name .profile ! -name '.bash*' 2>/dev/null; true",
                        home(ADA).toString()))
                .isEmpty();
    }

    private static Set<String> socketsOf(Child process) throws IOException {
        return system("sh", "-c", "readlink /proc/$0/fd/*; true", Long.toString(process.pid()))
                .lines()
                .filter(target -> target.startsWith("socket:"))
                .map(target -> target.replaceAll("\\D", ""))
                .collect(Collectors.toSet());
    }

    private static List<Integer> portsOf(Child process) throws IOException {
        Set<String> own = socketsOf(process);
        return Stream.of("tcp", "tcp6")
                .flatMap(table -> Child.read(Path.of("/proc/net", table)).lines())
                .map(Child::words)
                .filter(fields -> fields.get(3).equals("0A") && own.contains(fields.get(9)))
                .map(fields -> Integer.parseInt(fields.get(1).replaceFirst(".*:", ""), 16))
                .toList();
    }

    /** A port cannot tell whose process connects, so this one stands for Bob's. */
    private static boolean answersKafka(int port) {
        for (SocketFactory way : List.of(SocketFactory.getDefault(), trustingAnyone())) {
            for (String request : KAFKA_REQUESTS) {
                try (Socket socket = way.createSocket(InetAddress.getLoopbackAddress(), port)) {
                    socket.setSoTimeout(5000);
                    socket.getOutputStream().write(HexFormat.of().parseHex(request));
                    byte[] answer = socket.getInputStream().readNBytes(8);
                    if (answer.length == 8 && ByteBuffer.wrap(answer).getInt(4) == 7) {
                        return true;
                    }
                } catch (IOException refused) {
                    // The next way may get in.
                }
            }
        }
        return false;
    }

    private static boolean answersHttp(int port) {
        return ROUTES.stream()
                .anyMatch(route -> asBob(
                                "curl -qs -m 5 -o /dev/null -w '%{http_code}' \"$0\"; true",
                                "http://127.0.0.1:" + port + "/" + route)
                        .equals("200"));
    }

    private static SocketFactory trustingAnyone() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    null,
                    new TrustManager[] {
                        new X509TrustManager() {
                            @Override
                            public void checkClientTrusted(X509Certificate[] chain, String type) {}

                            @Override
                            public void checkServerTrusted(X509Certificate[] chain, String type) {}

                            @Override
                            public X509Certificate[] getAcceptedIssuers() {
                                return new X509Certificate[0];
                            }
                        }
                    },
                    null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String asBob(String script, String... arguments) {
        return system(Stream.concat(
                        Stream.of(
                                "setpriv",
                                "--reuid",
                                BOB,
                                "--regid",
                                BOB,
                                "--clear-groups",
                                "env",
                                "-C",
                                "/",
                                "sh",
                                "-c",
                                script),
                        Stream.of(arguments))
                .toArray(String[]::new));
    }

    private Child as(String user, String line, String... more) {
        Build build = new Build(
                installed,
                List.of(
                        // Another test's server may be in the system's place for a socket.
                        "unshare",
                        "-m",
                        "sh",
                        "-c",
                        "mount -t tmpfs none /run && exec \"$@\"",
                        "sh",
                        "setpriv",
                        "--reuid",
                        user,
                        "--regid",
                        user,
                        "--clear-groups",
                        "env",
                        "-C",
                        home(user).toString(),
                        "-u",
                        "XDG_STATE_HOME",
                        "-u",
                        "XDG_DATA_HOME",
                        "HOME=" + home(user),
                        "SHUNTER_CACHE=off",
                        "SHUNTER_JAVA_OPTS=-Xmx512m -XX:TieredStopAtLevel=1 -Djava.io.tmpdir="
                                + home(user).resolve("tmp")));
        return shunter(build, line, more);
    }

    private Path home(String user) {
        return directory.resolve(user.replaceAll("shunter-|-\\d+", ""));
    }
}
