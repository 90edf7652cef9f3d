package dev.shunter.cli.jobs;

import dev.shunter.api.stream.StreamKey.Input;
import dev.shunter.cli.output.Terminal;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** This command's standard input, for a job. */
final class OwnInput extends FilterInputStream {
    private static final Duration PAUSE = Duration.ofMillis(200);

    OwnInput() {
        super(new FileInputStream(FileDescriptor.in));
    }

    @SuppressWarnings("resource") // Standard input stays open.
    static Input sort() {
        if (Terminal.isInputTyped()) {
            return Input.TYPED;
        }
        try {
            if (new FileInputStream(FileDescriptor.in).available() > 0) {
                return Input.PIPED;
            }
            return Files.isSameFile(Path.of("/dev/stdin"), Path.of("/dev/null")) ? Input.NONE : Input.OPEN;
        } catch (IOException e) {
            return Input.OPEN;
        }
    }

    /** The launcher has SIGTTIN ignored, so in the background of a shell, a read of the terminal fails and stops nothing. It is tried again. */
    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        while (true) {
            try {
                return super.read(bytes, offset, length);
            } catch (IOException e) {
                if (!Terminal.isInputTyped()) {
                    throw e;
                }
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
    }
}
