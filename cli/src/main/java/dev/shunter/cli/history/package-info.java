/** A live pool's past as a trace. */
@NullMarked
package dev.shunter.cli.history;

import org.jspecify.annotations.NullMarked;
