/** Plays one trace on several fleets, to choose what to buy. Start at {@link Plan}. */
@NullMarked
package dev.shunter.trace.plan;

import org.jspecify.annotations.NullMarked;
