package dev.shunter.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.shunter");

    @Test
    void modulesDependOnlyDownwards() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture()
                .layer("scheduler")
                .definedBy("dev.shunter.scheduler..")
                .layer("schemas")
                .definedBy("dev.shunter.schemas..", "dev.shunter.avro..")
                .layer("client")
                .definedBy("dev.shunter.client..")
                .layer("streams-app")
                .definedBy("dev.shunter.streams..", "dev.shunter.monitor..")
                .layer("producer-sim")
                .definedBy("dev.shunter.trace..", "dev.shunter.generator..", "dev.shunter.replay..")
                .layer("worker")
                .definedBy("dev.shunter.worker..")
                .layer("cli")
                .definedBy("dev.shunter.cli..", "dev.shunter.broker..")
                .whereLayer("scheduler")
                .mayNotAccessAnyLayer()
                .whereLayer("schemas")
                .mayNotAccessAnyLayer()
                .whereLayer("client")
                .mayOnlyAccessLayers("scheduler", "schemas")
                .whereLayer("worker")
                .mayOnlyAccessLayers("schemas", "client")
                .whereLayer("streams-app")
                .mayOnlyAccessLayers("scheduler", "schemas", "client")
                .whereLayer("producer-sim")
                .mayOnlyAccessLayers("scheduler", "schemas", "client")
                .check(SOURCE);
    }

    @Test
    void theSchedulerHasNoKafkaNoIoAndNoClock() {
        classes()
                .that()
                .resideInAPackage("dev.shunter.scheduler..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.shunter.scheduler..",
                        "java.lang..",
                        "java.math",
                        "java.util..",
                        "java.nio.charset",
                        "org.jspecify..",
                        "")
                .check(SOURCE);
    }

    @Test
    void neitherTheSchedulerNorTheTopologyReadsTheSystemClock() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.shunter.scheduler..", "dev.shunter.streams..")
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(SOURCE);
    }

    @Test
    void onlyTheEmbeddedBrokerTouchesKafkasServer() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.shunter.broker")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("kafka..", "org.apache.kafka.metadata..")
                .check(SOURCE);
    }

    @Test
    void everyHandWrittenPackageIsCheckedForNulls() {
        assertThat(SOURCE.stream().filter(type -> !type.getPackageName().equals("dev.shunter.streams.state")))
                .allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }
}
