package dev.shunter.cli.startup;

import java.lang.management.ManagementFactory;
import javax.management.MBeanServerBuilder;
import javax.management.MBeanServerDelegate;
import javax.management.MBeanServerNotification;
import javax.management.Notification;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Kafka's clients ask for Java's MBean server whatever their settings say, and Java then fills it with its own beans, which takes
 * a third of a short command's time. This builds a server that cuts that short. It is public for Java to load.
 */
public final class BareMBeanServer extends MBeanServerBuilder {
    private static volatile @Nullable Thread installer;

    private static final class Enough extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Changes nothing if there is a server already, as under a monitoring agent. */
    static void install() {
        installer = Thread.currentThread();
        System.getProperties().putIfAbsent("javax.management.builder.initial", BareMBeanServer.class.getName());
        try {
            ManagementFactory.getPlatformMBeanServer();
        } catch (Enough e) {
            LoggerFactory.getLogger(BareMBeanServer.class).debug("Java's own MBeans are left out");
        } finally {
            installer = null;
        }
    }

    @Override
    public MBeanServerDelegate newMBeanServerDelegate() {
        return new MBeanServerDelegate() {
            @Override
            public void sendNotification(Notification registration) {
                // The server's own registration comes first, and must succeed.
                if (Thread.currentThread().equals(installer)
                        && registration instanceof MBeanServerNotification bean
                        && !bean.getMBeanName().equals(DELEGATE_NAME)) {
                    throw new Enough();
                }
                super.sendNotification(registration);
            }
        };
    }
}
