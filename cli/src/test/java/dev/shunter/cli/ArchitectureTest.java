package dev.shunter.cli;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleName;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import dev.shunter.client.Conversation;
import dev.shunter.client.JobHistory;
import dev.shunter.host.HostName;
import dev.shunter.host.LocalZone;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.EventFeed;
import dev.shunter.kafka.Publisher;
import dev.shunter.kafka.TopicReader;
import dev.shunter.launch.CommandKind;
import dev.shunter.launch.ProcessLimit;
import dev.shunter.launch.Signals;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Ratios;
import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Machine;
import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.engine.Ticket;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.streams.RouterSettings;
import dev.shunter.streams.TopicSettings;
import java.nio.file.Files;
import java.time.Instant;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
    private static final String[] POLICIES = {
        "dev.shunter.scheduler.greedy", "dev.shunter.scheduler.adaptive", "dev.shunter.scheduler.auto"
    };
    private static final String[] SCHEDULER_INSIDES = Stream.concat(
                    Stream.of(POLICIES),
                    Stream.of(
                            "dev.shunter.scheduler.engine..",
                            "dev.shunter.scheduler.learning",
                            "dev.shunter.scheduler.queues"))
            .toArray(String[]::new);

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
                .layer("api")
                .definedBy("dev.shunter.api..")
                .layer("kafka")
                .definedBy(
                        "dev.shunter.kafka..",
                        "dev.shunter.records",
                        "dev.shunter.launch",
                        "dev.shunter.host",
                        "dev.shunter.text")
                .layer("client")
                .definedBy("dev.shunter.client..")
                .layer("streams-app")
                .definedBy("dev.shunter.streams..")
                .layer("monitor")
                .definedBy("dev.shunter.monitor..")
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
                .whereLayer("api")
                .mayNotAccessAnyLayer()
                .whereLayer("kafka")
                .mayOnlyAccessLayers("scheduler", "schemas", "api")
                .whereLayer("client")
                .mayOnlyAccessLayers("scheduler", "schemas", "api", "kafka")
                .whereLayer("worker")
                .mayOnlyAccessLayers("schemas", "api", "kafka")
                .whereLayer("monitor")
                .mayOnlyAccessLayers("scheduler", "schemas", "api", "kafka", "client")
                .whereLayer("streams-app")
                .mayOnlyAccessLayers("scheduler", "schemas", "api", "kafka")
                .whereLayer("producer-sim")
                .mayOnlyAccessLayers("scheduler", "schemas", "api", "kafka", "client")
                .check(SOURCE);
    }

    @Test
    void theClientInterfaceKnowsOnlyTheJdkAndAJsonParser() {
        classes()
                .that()
                .resideInAPackage("dev.shunter.api..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.shunter.api..",
                        "java..",
                        "javax.net.ssl",
                        "com.fasterxml.jackson.core..",
                        "org.jspecify..",
                        "com.google.auto.value",
                        "")
                .check(SOURCE);
    }

    @Test
    void commandsReachJobsAndPoolsOnlyThroughTheClientInterface() {
        classes()
                .that()
                .resideInAnyPackage(
                        "dev.shunter.cli.jobs",
                        "dev.shunter.cli.pools",
                        "dev.shunter.cli.output",
                        "dev.shunter.cli.slurm..",
                        "dev.shunter.cli.history")
                .should()
                .onlyDependOnClassesThat(not(resideInAnyPackage(
                                "org.apache.kafka..",
                                "org.apache.avro..",
                                "dev.shunter.client..",
                                "dev.shunter.kafka..",
                                "dev.shunter.records",
                                "dev.shunter.launch",
                                "dev.shunter.host",
                                "dev.shunter.schemas.."))
                        .or(belongToAnyOf(
                                Text.class,
                                Quantities.class,
                                Signals.class,
                                ProcessLimit.class,
                                HostName.class,
                                CommandKind.class,
                                LocalZone.class)))
                .check(SOURCE);
        // The other commands have a cluster, to give to a router, a worker, a monitor or a replay.
        noClasses()
                .that()
                .resideInAPackage("dev.shunter.cli..")
                .should()
                .dependOnClassesThat(belongToAnyOf(
                                Producer.class,
                                KafkaProducer.class,
                                Consumer.class,
                                KafkaConsumer.class,
                                Admin.class,
                                Conversation.class,
                                Publisher.class,
                                Cursor.class,
                                TopicReader.class,
                                EventFeed.class,
                                JobHistory.class)
                        .or(resideInAnyPackage(
                                "dev.shunter.client.jobs",
                                "dev.shunter.client.output",
                                "dev.shunter.client.pools",
                                "dev.shunter.client.requests",
                                "dev.shunter.client.submit")))
                .check(SOURCE);
    }

    @Test
    void theClientPrintsNothingAndOnlyItsDatabaseKeepsFiles() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "dev.shunter.api..", "dev.shunter.client..", "dev.shunter.kafka..", "dev.shunter.records")
                .and()
                .resideOutsideOfPackage("dev.shunter.client.database")
                .should()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .orShould()
                .callMethod(System.class, "getenv", String.class)
                .orShould()
                .callMethodWhere(target(nameMatching("write.*|create.*|newOutputStream|delete.*"))
                        .and(target(owner(type(Files.class)))))
                .check(SOURCE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"api", "client", "trace", "scheduler.engine", "cli.slurm"})
    void packagesImportEachOtherInNoCircle(String root) {
        slices().assignedFrom(new SliceAssignment() {
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass type) {
                        return (type.getPackageName() + ".").startsWith("dev.shunter." + root + ".")
                                ? SliceIdentifier.of(type.getPackageName())
                                : SliceIdentifier.ignore();
                    }

                    @Override
                    public String getDescription() {
                        return root;
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(SOURCE);
    }

    @Test
    void policiesStandOnTheEngineAndThePoolChoosesOne() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("pool")
                .definedBy(belongToAnyOf(Pool.class).or(simpleName("Dispatchers")))
                .layer("engine")
                .definedBy("dev.shunter.scheduler.engine..")
                .layer("greedy")
                .definedBy("dev.shunter.scheduler.greedy")
                .layer("adaptive")
                .definedBy("dev.shunter.scheduler.adaptive")
                .layer("auto")
                .definedBy("dev.shunter.scheduler.auto")
                .layer("learning")
                .definedBy("dev.shunter.scheduler.learning")
                .layer("queues")
                .definedBy("dev.shunter.scheduler.queues")
                .layer("packing")
                .definedBy("dev.shunter.scheduler.packing")
                .whereLayer("packing")
                .mayNotAccessAnyLayer()
                .whereLayer("queues")
                .mayNotAccessAnyLayer()
                .whereLayer("learning")
                .mayNotAccessAnyLayer()
                .whereLayer("engine")
                .mayOnlyAccessLayers("queues", "learning", "packing")
                .whereLayer("auto")
                .mayOnlyAccessLayers("engine", "learning", "queues", "packing")
                .whereLayer("greedy")
                .mayOnlyAccessLayers("engine", "queues")
                .whereLayer("adaptive")
                .mayOnlyAccessLayers("greedy", "engine", "queues")
                .check(SOURCE);
        noClasses()
                .that(resideOutsideOfPackages(SCHEDULER_INSIDES)
                        .and(not(belongToAnyOf(Pool.class).or(simpleName("Dispatchers"))))
                        // The baselines learn run times as auto does, so that a comparison is fair.
                        .and(not(simpleName("Guesses"))))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(SCHEDULER_INSIDES)
                .check(SOURCE);
    }

    @Test
    void aPolicySeesTheEngineOnlyThroughItsInterface() {
        noClasses()
                .that()
                .resideInAnyPackage(POLICIES)
                .should()
                .dependOnClassesThat(resideInAPackage("dev.shunter.scheduler.engine..")
                        .and(not(belongToAnyOf(Dispatcher.class, Orders.class, Ticket.class, Machine.class))))
                .check(SOURCE);
        fields().that()
                .areDeclaredInClassesThat()
                .resideInAPackage("dev.shunter.scheduler.engine")
                .and()
                .areNotStatic()
                .should()
                .notBePublic()
                .check(SOURCE);
    }

    @Test
    void theQueuesKnowNothingOfJobs() {
        noClasses()
                .that()
                .resideInAPackage("dev.shunter.scheduler.queues")
                .should()
                .dependOnClassesThat(resideInAPackage("dev.shunter.scheduler").and(not(belongToAnyOf(Ratios.class))))
                .check(SOURCE);
    }

    @Test
    void theRoutersPackagesDependOnlyDownwards() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("router")
                .definedBy(resideInAPackage("dev.shunter.streams")
                        .and(not(belongToAnyOf(RouterSettings.class, TopicSettings.class))))
                .layer("hosting")
                .definedBy("dev.shunter.streams.hosting")
                .layer("topics")
                .definedBy("dev.shunter.streams.topics")
                .layer("store")
                .definedBy("dev.shunter.streams.store")
                .layer("records")
                .definedBy("dev.shunter.streams.records")
                .layer("earlier")
                .definedBy("dev.shunter.streams.earlier")
                .layer("workarounds")
                .definedBy("dev.shunter.streams.workarounds")
                .whereLayer("workarounds")
                .mayNotAccessAnyLayer()
                .whereLayer("earlier")
                .mayNotAccessAnyLayer()
                .whereLayer("records")
                .mayNotAccessAnyLayer()
                .whereLayer("store")
                .mayOnlyAccessLayers("records", "earlier", "workarounds")
                .whereLayer("topics")
                .mayOnlyAccessLayers("store")
                .whereLayer("hosting")
                .mayOnlyAccessLayers("records", "store", "workarounds")
                .check(SOURCE);
    }

    @Test
    void whatHostsAPoolKeepsItsFieldsToItself() {
        fields().that()
                .areDeclaredInClassesThat()
                .resideInAPackage("dev.shunter.streams.hosting")
                .and()
                .areDeclaredInClassesThat()
                .areTopLevelClasses()
                .and()
                .areNotStatic()
                .should()
                .bePrivate()
                .check(SOURCE);
    }

    @Test
    void textKnowsNothingOfFormatsNorOutputOfCommands() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("text")
                .definedBy("dev.shunter.trace.text")
                .layer("formats")
                .definedBy("dev.shunter.trace.formats..")
                .whereLayer("text")
                .mayNotAccessAnyLayer()
                .check(SOURCE);
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("main")
                .definedBy(belongToAnyOf(Shunter.class, Commands.class, FullCommandLine.class, ManualPages.class)
                        .or(resideInAPackage("dev.shunter.cli.startup")))
                .layer("traces")
                .definedBy("dev.shunter.cli.traces")
                .layer("live")
                .definedBy("dev.shunter.cli.live")
                .layer("pools")
                .definedBy("dev.shunter.cli.pools")
                .layer("jobs")
                .definedBy("dev.shunter.cli.jobs")
                .layer("shared")
                .definedBy(resideInAPackage("dev.shunter.cli")
                        .and(not(belongToAnyOf(
                                Shunter.class, Commands.class, FullCommandLine.class, ManualPages.class))))
                .layer("output")
                .definedBy("dev.shunter.cli.output")
                .whereLayer("output")
                .mayNotAccessAnyLayer()
                .whereLayer("shared")
                .mayOnlyAccessLayers("output")
                .layer("slurm")
                .definedBy("dev.shunter.cli.slurm..")
                .whereLayer("slurm")
                .mayOnlyAccessLayers("jobs", "shared", "output")
                .whereLayer("traces")
                .mayOnlyAccessLayers("shared", "output")
                .whereLayer("pools")
                .mayOnlyAccessLayers("shared", "output")
                .whereLayer("jobs")
                .mayOnlyAccessLayers("shared", "output")
                .whereLayer("live")
                .mayOnlyAccessLayers("shared", "output")
                .check(SOURCE);
    }

    /** Bytes is the one class of those packages that Kafka documents as public.  */
    @Test
    void onlyTheWorkaroundsAndTheEmbeddedBrokerUseKafkasInternals() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.shunter.streams.workarounds", "dev.shunter.broker")
                .should()
                .dependOnClassesThat(
                        resideInAnyPackage("org.apache.kafka..internals..", "org.apache.kafka.common.utils..")
                                .and(not(belongToAnyOf(Bytes.class))))
                .check(SOURCE);
    }

    /** Reflection hides a dependency from the rules above. These three reflect only on Shunter's own classes. */
    @Test
    void nothingElseUsesReflection() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.shunter.streams.workarounds", "dev.shunter.broker")
                .and()
                .haveNameNotMatching(".*\\.(PlainCommandLine|ByName|JsonRecords)(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("java.lang.reflect")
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
