package dev.shunter.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.cli.testing.Web;
import dev.shunter.host.HostName;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** One computer, as a new user has it. */
class UpIT extends ProcessTest {
    private static final String TEXT = "a b 'c' \"d\" $e `f` \\ *\ngröße 名前\t\u0001";
    private static final String HOLD =
            "echo $SHUNTER_ATTEMPT $V >> runs; n=0; while [ ! -e go ] && [ $((n += 1)) -lt 3000 ]; do sleep 0.1; done";

    @AfterEach
    void endWhatIsUp() {
        shunter("down --now").exits(0);
    }

    @Test
    void jobsRunAsTheyWereTyped() throws IOException {
        Child up = shunter("up --slots 2").exits(0);
        shunter("up").exits(0).says("up already");
        Path place = Files.createDirectory(directory.resolve(TEXT));
        Build there = Build.CURRENT.behind("sh", "-c", "cd \"$0\" && umask 027 && exec \"$@\"", place.toString());
        // The launcher has had variables of such names.
        environment.putAll(
                Map.of("V", TEXT, "name", "mine", "LC_ALL", "C", "HOSTNAME", "elsewhere", "SHUNTER_TASK", "9"));

        Child run = shunter(
                        there,
                        "run sh -c",
                        "printf '%s|' \"$PWD\" \"$V\" \"$name\" $LC_ALL \"$SHUNTER_TASK\" $(umask) \"$@\"; echo oops >&2; [ \"$HOSTNAME\" != elsewhere ] && exit 3",
                        "sh",
                        TEXT,
                        "",
                        "--help",
                        "--")
                .exits(3);
        assertThat(run.out())
                .isEqualTo(String.join(
                        "|", place.toString(), TEXT, "mine", "C", "", "0027", TEXT, "", "--help", "--", ""));
        assertThat(run.err()).isEqualTo("oops\n");
        assertThat(shunter("run --no-env --env W=w --chdir / -c", "echo \"$V$W $PWD $1\" | cat", "x")
                        .exits(0)
                        .out())
                .isEqualTo("w / x\n");

        for (String[] given : new String[][] {{"", "/tmp"}, {"made/here", "made/here"}, {"/proc/none", "/tmp"}}) {
            assertThat(shunter("run --env TMPDIR=" + given[0] + " printenv TMPDIR")
                            .exits(0)
                            .out())
                    .isEqualTo(given[1] + "\n");
        }
        assertThat(directory.resolve("made/here")).isDirectory();

        shunter("submit --id first -c", HOLD).exits(0);
        write(
                "fit",
                "#!/bin/sh -e\necho out $1; echo err $name >&2\n[ $SHUNTER_TASK = 1 ] || [ $SHUNTER_ATTEMPT = 2 ]\n");
        shunter("submit --id s --array 1-2 --after first --script fit --output o/%A-%a --error %j.err word")
                .exits(0);
        write("fit", "exit 9");
        Child waiting = shunter("run --slots 2 sleep 300").says("has to wait");
        waiting.signal("TERM").says("cancelled").exits(143);
        write("go", "");
        shunter("wait s").exits(1);
        environment.clear();
        shunter("rerun --failed --wait s").exits(0);
        assertThat(List.of(read("o/s-1"), read("o/s-2"), read("s.2.err")))
                .containsExactly("out word\n", "out word\n".repeat(2), "err mine\n".repeat(2));

        write("stale", "old");
        shunter("run --output stale ./missing")
                .exits(127)
                .says("there is no file ./missing in " + directory + " on " + HostName.get());
        assertThat(read("stale")).startsWith("shunter: there is no file");
        shunter(Build.CURRENT.behind("sh", "-c", "exec \"$@\" >/dev/full", "sh"), "run echo x")
                .exits(1)
                .says("could not be written");
        shunter("run --chdir nowhere true").exits(127).says("nowhere on " + HostName.get());
        assertThat(shunter("jobs --json s.1").exits(0).json().get("kind").asText())
                .isEqualTo("fit");

        URI signIn = URI.create(up.out().strip().replace("dashboard: ", ""));
        Web dashboard = new Web(signIn.resolve("/"));
        assertThat(List.of("api/pools", "api/jobs?pool=main", "metrics", "v1/jobs", "v1/pools/main/jobs/first/output"))
                .allMatch(path -> dashboard.get(path).statusCode() == 401);
        assertThat(dashboard.get("sign-in").statusCode()).isEqualTo(200);
        assertThat(dashboard
                        .get(
                                "api/jobs?pool=main",
                                Web.bearer(signIn.getFragment().replace("token=", "")))
                        .body())
                .contains("\"fit\"")
                .doesNotContain("mine");
        assertThat(List.of("data/shunter", "state-home/shunter"))
                .allSatisfy(files -> assertThat(
                                PosixFilePermissions.toString(Files.getPosixFilePermissions(directory.resolve(files))))
                        .isEqualTo("rwx------"));

        Files.delete(directory.resolve("go"));
        shunter("submit -c", HOLD + "; touch finished").exits(0);
        await().until(() -> read("runs").endsWith("1\n"));
        Child down = shunter("down").says("waiting for 1 running job");
        shunter("up").exits(1).says("going down");
        write("go", "");
        down.exits(0);
        assertThat(directory.resolve("finished")).exists();
    }

    @Test
    @Tag("extended")
    void theQueueOutlivesACrashAndAHastyStop() {
        shunter("up --slots 1").exits(0);
        environment.put("V", "kept");
        write("hold", HOLD);
        shunter("submit --id a --script hold").exits(0);
        shunter("submit --id b --after a -c", HOLD).exits(0);
        environment.clear();
        await().until(() -> read("runs").equals("1 kept\n"));

        ProcessHandle.of(Long.parseLong(
                        read("data/shunter/up").lines().findFirst().orElseThrow()))
                .orElseThrow()
                .destroyForcibly();
        shunter("up --slots 1").exits(0);
        await().until(() -> read("runs").endsWith("2 kept\n"));
        shunter("down --now").exits(0);
        assertThat(directory.resolve("tmp")).isDirectoryNotContaining("glob:**/shunter-{script,pipes}-*");
        write("go", "");
        shunter("up --listen localhost --kafka-port " + freePort())
                .exits(0)
                .says("worker.properties --pool main --as-submitter");

        shunter("wait a b").exits(0);
        assertThat(read("runs")).isEqualTo("1 kept\n2 kept\n3 kept\n1 kept\n");
        shunter("worker --config data/shunter/access/worker.properties --pool main --class other")
                .says("Joined");
        assertThat(shunter("run --class other printenv SHUNTER_CLASS").exits(0).out())
                .isEqualTo("other\n");
    }

    @Test
    void faultyInputIsNamed() {
        write("dos", "#!/bin/sh\r\necho\r\n");
        shunter("run true").exits(2).says("shunter up");
        shunter("submit --pool p --script dos").exits(2).says("the script dos has Windows");
        shunter("submit --pool p python -c", "print(1)").exits(2).says("-- python -c 'print(1)'");
    }

    @Test
    void upReusesItsOptionsUntilTheyAreReset() {
        shunter("up --slots 1 --gpus 2 --resource a=1,b=2 --no-fsync").exits(0);
        shunter("submit --id waits --hold --gpus 2 --resource b=2 true").exits(0);
        shunter("down").exits(0);

        shunter("up --slots 3")
                .exits(0)
                .says("reusing --gpus 2 --resource a=1,b=2 --fsync false from last time")
                .says("3 slots");
        shunter("release waits").exits(0);
        shunter("wait waits").exits(0);
        shunter("down").exits(0);
        assertThat(shunter("up --reset").exits(0).err()).doesNotContain("reusing", "GPU");
    }
}
