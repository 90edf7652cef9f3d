/** Pools' settings, statuses and estimates. */
@NullMarked
package dev.shunter.client.pools;

import org.jspecify.annotations.NullMarked;
