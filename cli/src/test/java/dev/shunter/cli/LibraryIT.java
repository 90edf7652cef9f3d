package dev.shunter.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LibraryIT {
    @Test
    void theExampleRunsOnTheSchedulerAndTheSchemasAlone() throws IOException, InterruptedException {
        String classPath = Stream.of(new File("target/lib").listFiles())
                .filter(jar ->
                        jar.getName().matches("(shunter-scheduler|shunter-schemas|avro|jackson|slf4j|jspecify)-.*"))
                .map(File::getPath)
                .collect(Collectors.joining(File.pathSeparator));
        Process java = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "-cp",
                        classPath,
                        "../examples/LibraryExample.java")
                .redirectErrorStream(true)
                .start();
        assertThat(new String(java.getInputStream().readAllBytes(), UTF_8))
                .isEqualTo("render starts on gpu-1 at 20.0\n");
        assertThat(java.waitFor()).isZero();
    }
}
