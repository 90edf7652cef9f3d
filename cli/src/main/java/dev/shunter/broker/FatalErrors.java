package dev.shunter.broker;

import dev.shunter.schemas.Text;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.internals.Exit;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.Logger;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.simple.SimpleServiceProvider;

/**
 * Says why, when the broker ends the process. Kafka gives the cause only to its log, which is usually off, and then halts. So this
 * is the logging provider: the usual one, but it also remembers the broker's errors.
 */
public final class FatalErrors extends SimpleServiceProvider {
    private static final long RECENT_NANOS = Duration.ofSeconds(30).toNanos();

    private record Logged(String text, long at) {}

    private static volatile @Nullable Logged lastError;
    private static volatile @Nullable Logged lastCause;

    /** From now on, for a broker with its data here. */
    static void explainFor(Path directory) {
        Exit.setHaltProcedure((status, message) -> {
            explain(directory, message);
            Runtime.getRuntime().halt(status);
        });
        // To exit in the usual way would wait for a command that waits for this broker.
        Exit.setExitProcedure(Exit::halt);
    }

    private static synchronized void explain(Path directory, @Nullable String message) {
        String said = Stream.concat(
                        Stream.ofNullable(message),
                        Stream.of(lastError, lastCause)
                                .filter(logged -> logged != null && System.nanoTime() - logged.at < RECENT_NANOS)
                                .map(Logged::text))
                .distinct()
                .collect(Collectors.joining(": "));
        System.err.println(Text.printable("shunter: error: the embedded broker has stopped: "
                + withAdvice(directory, said.isEmpty() ? "it gave no cause; SHUNTER_LOG=warn shows its log" : said)));
    }

    /** A full disk can show as many kinds of fault. */
    static String withAdvice(Path directory, String cause) {
        File disk = directory.toFile();
        boolean full = cause.contains("No space left")
                || cause.contains("Disk quota exceeded")
                || (disk.getTotalSpace() > 0 && disk.getUsableSpace() < 1 << 20);
        return full ? "the disk is full; make room for " + directory + ", and start it again (" + cause + ")" : cause;
    }

    @Override
    public ILoggerFactory getLoggerFactory() {
        ILoggerFactory usual = super.getLoggerFactory();
        return name -> name.matches(
                        "kafka\\..*|org\\.apache\\.kafka\\.(server|storage|raft|controller|metadata|image|coordinator)\\..*")
                ? new Remembering(usual.getLogger(name))
                : usual.getLogger(name);
    }

    @SuppressWarnings("serial") // Never serialised.
    private static final class Remembering extends LegacyAbstractLogger {
        private final Logger usual;

        Remembering(Logger usual) {
            this.usual = usual;
            this.name = usual.getName();
        }

        @Override
        protected void handleNormalizedLoggingCall(
                Level level,
                @Nullable Marker marker,
                String pattern,
                Object @Nullable [] arguments,
                @Nullable Throwable thrown) {
            String text = MessageFormatter.basicArrayFormat(pattern, arguments);
            if (level == Level.ERROR) {
                lastError = new Logged(String.valueOf(text).lines().findFirst().orElse(""), System.nanoTime());
                Throwable root = thrown;
                while (root != null && root.getCause() != null) {
                    root = root.getCause();
                }
                lastCause = root == null ? lastCause : new Logged(root.toString(), System.nanoTime());
            }
            usual.atLevel(level).setCause(thrown).log(text);
        }

        @Override
        protected @Nullable String getFullyQualifiedCallerName() {
            return null;
        }

        @Override
        public boolean isErrorEnabled() {
            return true;
        }

        @Override
        public boolean isWarnEnabled() {
            return usual.isWarnEnabled();
        }

        @Override
        public boolean isInfoEnabled() {
            return usual.isInfoEnabled();
        }

        @Override
        public boolean isDebugEnabled() {
            return usual.isDebugEnabled();
        }

        @Override
        public boolean isTraceEnabled() {
            return usual.isTraceEnabled();
        }
    }
}
