/** Pools, their machines and what they have learnt. */
@NullMarked
package dev.shunter.api.pools;

import org.jspecify.annotations.NullMarked;
