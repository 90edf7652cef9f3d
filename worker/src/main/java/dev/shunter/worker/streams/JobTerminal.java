package dev.shunter.worker.streams;

import dev.shunter.api.stream.Duplex;
import dev.shunter.api.stream.Frame;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jline.terminal.Attributes;
import org.jline.terminal.Size;
import org.jline.terminal.impl.jni.JniNativePty;
import org.jline.terminal.impl.jni.JniTerminalProvider;
import org.slf4j.LoggerFactory;

/** A job's pseudo-terminal. What it shows goes to the client alone, since it echoes all that is typed. */
final class JobTerminal implements AutoCloseable {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,4}) (\\d{1,4})");

    /** How long to wait for more, where a process that was left behind holds the terminal open. */
    private static final long QUIET_MILLIS = 200;

    private final JniNativePty pty;
    private final CountDownLatch copied = new CountDownLatch(1);
    private volatile boolean waitsForClient;

    /** Throws {@link IOException} also where the system has no such terminals. */
    JobTerminal(Duplex client, Executor threads) throws IOException {
        try {
            this.pty = (JniNativePty) new JniTerminalProvider().open(null, Size.of(80, 24));
        } catch (LinkageError | RuntimeException e) {
            throw new IOException(String.valueOf(e.getMessage()), e);
        }
        // So that a backspace erases a whole character.
        Attributes settings = pty.getAttr();
        settings.setInputFlag(Attributes.InputFlag.IUTF8, true);
        pty.setAttr(settings);
        threads.execute(() -> copyTo(client));
    }

    Path device() {
        return Path.of(pty.getName());
    }

    OutputStream keyboard() {
        return pty.getMasterOutput();
    }

    /** To columns and rows, with a space between. */
    void resize(String text) throws IOException {
        Matcher size = SIZE.matcher(text);
        if (size.matches()) {
            pty.setSize(Size.of(Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2))));
        }
    }

    private void copyTo(Duplex client) {
        byte[] buffer = new byte[Frame.MOST_BYTES];
        try {
            InputStream screen = pty.getMasterInput();
            for (int count = screen.read(buffer); count >= 0; count = screen.read(buffer)) {
                waitsForClient = true;
                client.write(Frame.Kind.DATA, Arrays.copyOf(buffer, count));
                waitsForClient = false;
            }
        } catch (IOException | InterruptedException e) {
            LoggerFactory.getLogger(JobTerminal.class).debug("No process has the terminal any longer", e);
        } finally {
            copied.countDown();
        }
    }

    /** Once the job has ended, waits until the client has been sent all that it showed. */
    void drain() throws InterruptedException {
        try {
            pty.getSlaveOutput().close();
        } catch (IOException e) {
            return;
        }
        for (int quiet = 0; quiet < 2 && !copied.await(QUIET_MILLIS, TimeUnit.MILLISECONDS); ) {
            quiet = waitsForClient ? 0 : quiet + 1;
        }
    }

    @Override
    public void close() throws IOException {
        pty.close();
    }
}
