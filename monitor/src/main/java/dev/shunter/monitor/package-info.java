/**
 * The dashboard, its JSON API and the metrics. It reads the output topics only. Totals and queue depths come from the
 * status topic, so they are right however late it starts, and the events add the recent detail.
 */
@NullMarked
package dev.shunter.monitor;

import org.jspecify.annotations.NullMarked;
