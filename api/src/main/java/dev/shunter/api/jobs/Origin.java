package dev.shunter.api.jobs;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where jobs were typed. A command worker runs them just so, except where a {@link Launch} says otherwise. A program
 * worker ignores this.
 *
 * @param directory an absolute path
 * @param variables in place of the worker's own
 * @param separateStreams whether standard error is kept apart from standard output, at the price of their exact order
 */
public record Origin(
        @Nullable String directory,
        @Nullable Map<String, String> variables,
        @Nullable Integer umask,
        boolean separateStreams) {
    /** These describe a computer, its devices or a login there, so a job has the worker's. */
    private static final Set<String> OF_THE_HOST = Set.of(
            "HOST",
            "HOSTNAME",
            "HOSTTYPE",
            "MACHTYPE",
            "OSTYPE",
            "CUDA_VISIBLE_DEVICES",
            "NVIDIA_VISIBLE_DEVICES",
            "ROCR_VISIBLE_DEVICES",
            "HIP_VISIBLE_DEVICES",
            "GPU_DEVICE_ORDINAL",
            "DISPLAY",
            "WAYLAND_DISPLAY",
            "XAUTHORITY",
            "DBUS_SESSION_BUS_ADDRESS",
            "XDG_RUNTIME_DIR",
            "XDG_SESSION_ID",
            "SSH_CLIENT",
            "SSH_CONNECTION",
            "SSH_TTY");

    public Origin {
        variables = variables == null ? null : Map.copyOf(variables);
    }

    public static boolean describesHost(String variable) {
        return OF_THE_HOST.contains(variable);
    }

    /** Whether it may hold a password for Shunter itself, which no job is given. */
    public static boolean isCredential(String variable) {
        return variable.startsWith("SHUNTER_KAFKA_") || variable.equals("SHUNTER_HTTP_TOKEN");
    }

    /** Whether a job can have a variable of this name: one that a shell can hold. */
    public static boolean isName(String variable) {
        for (int i = 0; i < variable.length(); i++) {
            char c = variable.charAt(i);
            if (c >= 128 || !(c == '_' || Character.isLetter(c) || (i > 0 && Character.isDigit(c)))) {
                return false;
            }
        }
        return !variable.isEmpty();
    }

    /** Whether it is the name under which bash exports a function. A job can have those too. */
    public static boolean isFunction(String variable) {
        return variable.startsWith("BASH_FUNC_") && variable.matches("BASH_FUNC_[\\w.:-]+(%%|\\(\\))");
    }

    /** Without what may be secret. */
    @Override
    public String toString() {
        return "Origin[" + directory + "]";
    }
}
