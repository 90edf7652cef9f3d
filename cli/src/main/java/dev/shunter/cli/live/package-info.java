/** The commands for live pools: serve, worker, submit and the rest. */
@NullMarked
package dev.shunter.cli.live;

import org.jspecify.annotations.NullMarked;
