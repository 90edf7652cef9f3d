/** The commands that work on traces: replay, simulate, compare and generate. */
@NullMarked
package dev.shunter.cli.traces;

import org.jspecify.annotations.NullMarked;
