package dev.shunter.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.LiveTest;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class LibraryIT extends LiveTest {
    @Test
    void theExampleRunsOnTheSchedulerAndTheSchemasAlone() throws IOException, InterruptedException {
        assertThat(run("LibraryExample", "shunter-scheduler|shunter-schemas|avro|jackson|slf4j|jspecify"))
                .isEqualTo("render starts on gpu-1 at 20.0\n");
    }

    @Test
    void theClientsExampleRunsAsTheReadmesClusterIs() throws IOException, InterruptedException {
        int port = freePort();
        shunter("serve --http-port 0 --partitions 1 --kafka-port " + port).says("ready");
        shunter("worker --pool lab --class cpu --bootstrap-server localhost:" + port + " -- env")
                .says("Joined");

        assertThat(run(
                        "ClientExample",
                        "shunter-(api|kafka|client|scheduler|schemas)|kafka-clients|sqlite-jdbc|avro|jackson|commons-codec|slf4j|jspecify",
                        "localhost:" + port))
                .isEqualTo("3 of 3 succeeded, and task 2 printed:\n2\n");
    }

    private String run(String example, String jars, String... arguments) throws IOException, InterruptedException {
        String classPath = Build.CURRENT.classPath().stream()
                .filter(jar -> new File(jar).getName().matches("(" + jars + ")-.*"))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(
                System.getProperty("java.home") + "/bin/java",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
                "-cp",
                classPath,
                "../examples/" + example + ".java"));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment()
                .put("XDG_STATE_HOME", directory.resolve("state-home").toString());
        Process java = builder.start();
        String output = new String(java.getInputStream().readAllBytes(), UTF_8);
        assertThat(java.waitFor()).as(output).isZero();
        return output;
    }
}
