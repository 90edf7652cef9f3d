/** The {@code auto} policy. Start at {@link AutoDispatcher}. */
@NullMarked
package dev.shunter.scheduler.auto;

import org.jspecify.annotations.NullMarked;
