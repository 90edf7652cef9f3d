/** Tells the workers that are broken, and sets them aside. */
@NullMarked
package dev.shunter.scheduler.engine.health;

import org.jspecify.annotations.NullMarked;
