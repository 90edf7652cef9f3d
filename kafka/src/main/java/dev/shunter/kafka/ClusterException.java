package dev.shunter.kafka;

import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import java.nio.file.FileSystemException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;

/** A failure to use the Kafka cluster, with a message for the person who ran the command. */
public final class ClusterException extends ShunterException {
    private static final long serialVersionUID = 1;

    public ClusterException(String message) {
        this(Code.FAILED, message);
    }

    public ClusterException(Code code, String message) {
        super(code, message, null);
    }

    ClusterException(Code code, String message, Throwable cause) {
        super(code, message, cause);
    }

    /** For something that is not there, which waiting may mend. */
    public static ClusterException absence(String message) {
        return new ClusterException(Code.UNAVAILABLE, message);
    }

    /** Whether the broker or the router is not there, which waiting may mend. */
    public boolean isAbsence() {
        return code() == Code.UNAVAILABLE;
    }

    /** Puts one of Kafka's exceptions into words, by the most telling of its causes. */
    static ClusterException of(Throwable failure, String bootstrapServers, KafkaSettings settings) {
        Throwable root = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof ClusterException known) {
                return known;
            }
            if (cause instanceof SslAuthenticationException) {
                Throwable reason = cause;
                while (reason.getCause() != null) {
                    reason = reason.getCause();
                }
                return new ClusterException(
                        Code.DENIED,
                        "TLS with " + bootstrapServers
                                + " failed; the broker's certificate must be one that the settings trust,"
                                + " for the host name that they give: " + reason.getMessage(),
                        failure);
            }
            if (String.valueOf(cause.getMessage()).contains("entry in the JAAS configuration")) {
                return new ClusterException(
                        Code.DENIED, "the Kafka settings give no password: sasl.jaas.config is missing", failure);
            }
            if (cause instanceof AuthenticationException) {
                return new ClusterException(
                        Code.DENIED,
                        "authentication with " + bootstrapServers
                                + " failed; check the user, the password and the certificates: "
                                + settings.redact(String.valueOf(cause.getMessage())),
                        failure);
            }
            if (cause instanceof AuthorizationException) {
                return new ClusterException(
                        Code.DENIED,
                        "the broker refused access"
                                + (settings.user() == null ? "" : " to the user '" + settings.user() + "'")
                                + "; check the ACLs, or use another role's file: " + cause.getMessage(),
                        failure);
            }
            if (cause instanceof TimeoutException || cause instanceof java.util.concurrent.TimeoutException) {
                return new ClusterException(
                        Code.UNAVAILABLE,
                        "no Kafka broker answers at " + bootstrapServers
                                + "; start one with 'shunter serve' or 'shunter up', or check --bootstrap-server and --config",
                        failure);
            }
            root = cause;
        }
        // A missing file's message is only its path.
        String said =
                root instanceof FileSystemException || root.getMessage() == null ? root.toString() : root.getMessage();
        String safe = settings.redact(said);
        // A cause that holds a secret must not reach a log.
        if (safe.equals(said)) {
            return new ClusterException(
                    said.startsWith("No resolvable bootstrap") ? Code.UNAVAILABLE : Code.FAILED,
                    "Kafka at " + bootstrapServers + ": " + said,
                    failure);
        }
        return new ClusterException("Kafka's settings: " + safe);
    }
}
