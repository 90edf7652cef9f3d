/** The corrigendum's algorithm, {@link GreedyRule}, and the search for the cheapest machine that makes it fast. */
@NullMarked
package dev.shunter.scheduler.greedy;

import org.jspecify.annotations.NullMarked;
