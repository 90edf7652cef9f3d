/** The commands that change jobs which a pool has taken. */
@NullMarked
package dev.shunter.cli.changes;

import org.jspecify.annotations.NullMarked;
