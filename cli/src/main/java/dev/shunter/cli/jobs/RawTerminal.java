package dev.shunter.cli.jobs;

import dev.shunter.api.JobStream;
import dev.shunter.cli.output.Terminal;
import java.io.IOException;
import java.util.List;
import org.jline.terminal.Attributes;
import org.jline.terminal.Attributes.ControlChar;
import org.jline.terminal.Attributes.InputFlag;
import org.jline.terminal.Attributes.LocalFlag;
import org.jline.terminal.Attributes.OutputFlag;
import org.jline.terminal.Size;
import org.jline.terminal.impl.jni.JniNativePty;
import org.jline.terminal.impl.jni.JniTerminalProvider;
import org.jline.terminal.spi.SystemStream;
import org.jline.utils.Signals;

/** The user's terminal, while it only passes keys and text on between the user and a job's own. */
final class RawTerminal implements AutoCloseable {
    /** Puts the terminal back if this process is killed, unless a shell has done so already. */
    private static final String GUARDIAN = """
            trap '' HUP INT QUIT TERM TSTP TTOU
            exec 3<"$0"; saved=$(stty -g <&3); echo; read -r _
            case $(stty -a <&3) in *-isig*) stty "$saved" <&3 ;; esac""";

    private final JniNativePty pty;
    private final Attributes usual;
    private final Process guardian;

    /** The stream is told its size, now and at each change. */
    RawTerminal(JobStream stream) throws IOException {
        this.pty = (JniNativePty)
                new JniTerminalProvider().current(Terminal.isOutputShown() ? SystemStream.Output : SystemStream.Error);
        this.usual = pty.getAttr();
        this.guardian = new ProcessBuilder("/bin/sh", "-c", GUARDIAN, pty.getName())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        int unused = guardian.getInputStream().read();
        Signals.register("WINCH", () -> tellSize(stream));
        tellSize(stream);
    }

    private void tellSize(JobStream stream) {
        try {
            Size size = pty.getSize();
            stream.resize(size.getColumns(), size.getRows());
        } catch (IOException | InterruptedException e) {
            Terminal.note("cannot pass the terminal's size on: " + e.getMessage());
        }
    }

    /** In raw mode, even Ctrl-C is only a key. */
    void setRaw(boolean on) throws IOException {
        Attributes raw = new Attributes(usual);
        List.of(LocalFlag.ICANON, LocalFlag.ECHO, LocalFlag.ISIG, LocalFlag.IEXTEN)
                .forEach(flag -> raw.setLocalFlag(flag, false));
        List.of(InputFlag.IXON, InputFlag.ICRNL, InputFlag.INLCR, InputFlag.ISTRIP)
                .forEach(flag -> raw.setInputFlag(flag, false));
        raw.setOutputFlag(OutputFlag.OPOST, false);
        raw.setControlChar(ControlChar.VMIN, 1);
        raw.setControlChar(ControlChar.VTIME, 0);
        pty.setAttr(on ? raw : usual);
    }

    @Override
    public void close() throws IOException {
        setRaw(false);
        guardian.getOutputStream().close();
    }
}
