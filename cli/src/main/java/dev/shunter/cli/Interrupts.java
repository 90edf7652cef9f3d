package dev.shunter.cli;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Turns Ctrl-C and SIGTERM into an interrupt of the main thread, so that a command cleans up as on any other exit. */
public final class Interrupts {

    private static final CountDownLatch OVER = new CountDownLatch(1);

    private static volatile int status = ExitStatus.FAILED;
    private static volatile boolean signalled;
    private static volatile @Nullable Runnable handler;

    private Interrupts() {}

    static int guard(IntSupplier command) {
        Runtime.getRuntime().addShutdownHook(new Thread(Interrupts::onShutdown, "shutdown"));
        try {
            status = command.getAsInt();
            return status;
        } finally {
            OVER.countDown();
        }
    }

    /** From now on a signal interrupts this thread and waits for the command. Until then it just ends the process. */
    public static void interruptOnSignal() {
        onSignal(Thread.currentThread()::interrupt);
    }

    /** From now on a signal opens this latch and waits for the command. */
    public static CountDownLatch latch() {
        CountDownLatch stop = new CountDownLatch(1);
        onSignal(stop::countDown);
        if (signalled) {
            stop.countDown();
        }
        return stop;
    }

    /** From now on a signal runs this and waits for the command. */
    public static void onSignal(Runnable action) {
        handler = action;
    }

    static boolean wasSignalled() {
        return signalled;
    }

    /** Runs a clean-up that an interrupt, come or coming, must not cut short. */
    static void uninterrupted(Runnable cleanUp) {
        CompletableFuture.runAsync(cleanUp, task -> new Thread(task, "clean-up").start())
                .join();
    }

    static void exit(int with) {
        if (!signalled) {
            System.exit(with);
        }
    }

    private static void onShutdown() {
        Runnable action = handler;
        if (action != null && OVER.getCount() > 0) {
            signalled = true;
            action.run();
            try {
                OVER.await();
            } catch (InterruptedException e) {
                return;
            }
            // A service that stopped as it was asked to has succeeded, whatever status the JVM gives the signal.
            if (status == 0) {
                Runtime.getRuntime().halt(0);
            }
        }
    }
}
