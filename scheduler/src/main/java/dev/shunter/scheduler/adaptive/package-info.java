/** The {@code adaptive} policy. */
@NullMarked
package dev.shunter.scheduler.adaptive;

import org.jspecify.annotations.NullMarked;
