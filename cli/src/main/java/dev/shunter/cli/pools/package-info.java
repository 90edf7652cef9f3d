/** The commands that show and change pools. */
@NullMarked
package dev.shunter.cli.pools;

import org.jspecify.annotations.NullMarked;
