/** Jobs and machines through their stages, and what is saved of them. A policy plugs in as a {@link Dispatcher}. */
@NullMarked
package dev.shunter.scheduler.engine;

import org.jspecify.annotations.NullMarked;
