package dev.shunter.scheduler;

import dev.shunter.scheduler.adaptive.AdaptiveDispatcher;
import dev.shunter.scheduler.auto.AutoDispatcher;
import dev.shunter.scheduler.engine.Dispatcher;
import dev.shunter.scheduler.engine.Orders;
import dev.shunter.scheduler.greedy.NominalDispatcher;

/** The one place that knows which class carries out each {@link Policy}. */
final class Dispatchers {
    private Dispatchers() {}

    static Dispatcher of(PoolSettings settings, Orders orders) {
        return switch (settings.policy()) {
            case PAPER, TIGHT -> new NominalDispatcher(settings, orders);
            case ADAPTIVE -> new AdaptiveDispatcher(orders);
            case AUTO -> new AutoDispatcher(settings, orders);
        };
    }
}
