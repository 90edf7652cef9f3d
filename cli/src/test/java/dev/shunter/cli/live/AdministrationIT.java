package dev.shunter.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.api.json.JsonText;
import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.ProcessTest;
import dev.shunter.host.HostName;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** An administrator's chores, with real workers and two users, through a server that is killed in between. */
@EnabledOnOs(OS.LINUX)
@Tag("extended")
class AdministrationIT extends ProcessTest {
    private static final String SET_UP = """
            set -eo pipefail; PATH=$PWD/bin:$PATH
            as() { user=$1; shift; SHUNTER_CONFIG=$PWD/shunter-data/access/users/$user.properties "$@"; }
            shunter() { "$0" "$@"; }
            ada() { as ada shunter "$@"; }; bob() { as bob shunter "$@"; }; boss() { as boss shunter "$@"; }
            """;
    private static final String HOLD = "-c 'until [ -e go ]; do sleep 0.05; done'";

    private String serveLine;
    private Child serve;

    private void start(String options) {
        int[] ports = freePorts(2);
        serveLine = "serve --http-port 0 --partitions 1 --listen localhost --socket api.sock --kafka-port " + ports[0]
                + " --api-port " + ports[1] + options;
        serve = shunter(serveLine).says("ready");
        List.of("ada", "bob", "boss --admin")
                .forEach(user -> shunter("user add " + user).exits(0));
        shunter("slurm install bin").exits(0);
        bash("boss pool open lab --lease 3s").exits(0);
    }

    private void crash() {
        serve.close();
        serve = shunter(serveLine).says("ready");
    }

    private Child worker(String options) {
        return shunter(
                        "worker --class cpu --slots 2 --gpus 2 --memory 4G --run-for-everyone --config shunter-data/access/worker.properties "
                                + options)
                .says("Joined");
    }

    private Child bash(String line) {
        return shunter(Build.CURRENT.behind("bash", "-c", SET_UP + line), "bash");
    }

    private String out(String line) {
        return bash(line).exits(0).out();
    }

    private void awaitOut(String line, String pattern) {
        await().pollInSameThread().untilAsserted(() -> assertThat(out(line)).containsPattern(pattern));
    }

    @Test
    void limitsPartitionsAndChosenWorkersHoldForEveryUser() {
        start("");
        worker("--name node1");
        worker("--name node2");
        bash("as ada sbatch -p gpu --wrap true").exits(1).says("shunter pool set lab --partition gpu");
        bash("ada pool set lab --max-time-limit 9d").exits(1).says("administrator");
        out(
                "boss pool set lab --default-time-limit 4h --max-time-limit 3d --default-memory-per-slot 100M --partition gpu,short; boss pool share lab ada --cap-gpus 1");
        crash();

        assertThat(out("ada pool set")).containsPattern("max time limit +3").contains("100M", "gpu,short");
        bash("ada submit --time-limit 4d true").exits(1).says("maximum of 3d");
        bash("as ada sbatch -t 4-0 --wrap true").exits(1).says("Requested time limit is invalid");
        bash("ada submit --pool lba true").exits(1).says("there is no pool 'lba'; the open ones are lab");
        bash("ada submit --on node3 true").exits(1).says("no worker 'node3'");
        bash("as ada sbatch -x node3 --wrap true").exits(1).says("Invalid node name specified");
        out("ada submit --id gpus --array 1-2 --gpus 1 --on node2 " + HOLD
                + "; ada submit --id gpus --array 1-2 --gpus 1 --on node2 " + HOLD);
        awaitOut("ada jobs gpus.2", "capped at 1 GPU, and holds 1");
        assertThat(out("ada status --job gpus.1; ada jobs --json gpus.1"))
                .contains("Time limit: 4", "\"memory\":104857600", "node2-1");
        assertThat(out("as bob sinfo -p gpu -N -h -O partition:9,nodehost:9,gresused,time"))
                .containsPattern("gpu +node2 +gpu:cpu:1 +3-00:00:00");
        bash("ada update --time-limit 0 gpus.1").exits(1).says("only an administrator");
        bash("ada update --time-limit 4d gpus.1").exits(1).says("maximum of 3d");
        out("ada update --time-limit 2d gpus.1; boss update --time-limit 0 gpus.1");
        assertThat(
                        out("for i in 1 2; do bob run --not-on node1 printenv SHUNTER_MACHINE; as bob srun -p short -w node2 printenv SHUNTER_MACHINE; done")
                                .lines())
                .containsOnly("node2-2")
                .hasSize(4);

        out("bob submit --id nightly.2 --hold true");
        bash("ada submit --id nightly --array 1-3 true").exits(1).says("another owner's job");
        assertThat(out("ada jobs --owner ada")).doesNotContain("nightly");
        write("go", "");
        out("ada wait gpus; bob submit --id watcher --hold --after-any gpus true; ada rerun gpus; ada wait gpus");
        assertThat(serve.err()).contains("Pool lab: done: {\"type\":\"job_change\"");
    }

    @Test
    void pausedAndLostWorkersStayInViewUntilTheyAreBack() {
        start("");
        String host = HostName.get();
        Child first = worker("").says("named " + host + "-N");
        Child second = worker("").says("named " + host + "-");
        assertThat(second.err()).doesNotContain("named " + host + "-N");
        second.signal("TERM").exits(0);
        Child node1 = worker("--name node1");
        first.signal("KILL");
        first = worker("").says("named " + host + "-N");
        first.signal("KILL");

        out("ada submit --id long --on node1 " + HOLD + "; boss pool drain lab node1; boss pool resume lab node1");
        awaitOut("bob status", "node1-2 +cpu +idle");
        out(
                "boss pool pause lab node1 --at now+1h; bob submit --id late --on node1 --time-limit 2h true; bob run --on node1 --time-limit 1m true");
        assertThat(out("bob jobs late")).contains("would not end before the pause of node1");
        out("as boss scontrol update NodeName=node1 State=DRAIN Reason='a new fan'");
        awaitOut("bob status", Pattern.quote(host) + " +lost +20");
        assertThat(serve.err())
                .containsPattern("(?m)^20\\S+ .*worker node1 has joined")
                .contains("worker " + host + " is lost", "boss asks for 'pause'", "paused (a new fan)");
        write("go", "");
        node1.signal("TERM").exits(0);
        crash();
        worker("--name node1");

        awaitOut("bob status", "node1-1 +cpu +paused");
        assertThat(out("as bob sinfo -R"))
                .containsPattern("a new fan +boss +20\\S+ node1")
                .containsPattern("Not responding +\\S+ +20\\S+ " + Pattern.quote(host));
        assertThat(out("bob jobs late")).contains("needs worker node1; node1 is paused (a new fan)");
        bash("as bob scontrol update NodeName=node1 State=RESUME").exits(1);
        bash("boss pool resume lab " + host).exits(2).says("is lost");
        out("as boss scontrol update NodeName=node1 State=RESUME; bob wait late; boss pool remove lab " + host);
        awaitOut("bob status", "(?s)^(?!.*(lost|paused))");
    }

    @Test
    void ownersAreToldOnceOfAJobOrAWholeArray() {
        // It never ends for one job, which must hold up no other notice.
        write(
                        "tell",
                        "#!/bin/sh\nnotice=$(cat); printf '%s\\n' \"$notice\" >>notices; case $notice in *hangs*) exec sleep 50; esac\n")
                .toFile()
                .setExecutable(true);
        start("");
        worker("--name node1");
        assertThat(out("ada submit --id unheard --notify end --wait true; ada status --job unheard"))
                .contains("nobody was told");
        serveLine += " --notify-program tell";
        crash();

        out("ada submit --id hangs --notify end --wait true; ada submit --id fine --notify fail --wait true");
        out(
                "bob submit --id many --array 1-5 --notify begin,end,fail --notify-to '$(touch x)' -c 'exit $((SHUNTER_TASK == 2))'");
        await().until(() -> read("notices").lines().count() == 3);
        crash();
        out("as ada sbatch -W -o /dev/null -J last --mail-type END --mail-user ada@example.org --wrap true");
        await().until(() -> read("notices").contains("example.org"));

        assertThat(read("notices").lines().map(JsonText::read))
                .extracting(json -> json.text("owner") + " " + json.text("event") + " " + json.textOrNull("array") + " "
                        + json.textOrNull("notify_to"))
                .containsExactlyInAnyOrder(
                        "ada end null null",
                        "bob begin many $(touch x)",
                        "bob fail many $(touch x)",
                        "ada end null ada@example.org");
        assertThat(read("notices")).contains("has ended: 4 of 5 succeeded");
        write("sendmail", "#!/bin/sh\ncat >>mail\n").toFile().setExecutable(true);
        out("sed -n '/example.org/p; /\"fail\"/p' notices | while read -r notice; do SENDMAIL=$PWD/sendmail "
                + Child.ROOT.resolve("examples/notify-by-mail") + " <<<\"$notice\" || echo refused >>mail; done");
        assertThat(read("mail"))
                .contains("To: ada@example.org", "(last) succeeded", "refused")
                .doesNotContain("touch");
    }
}
