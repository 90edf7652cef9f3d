/** The {@code shunter} command: one class for each subcommand, and the options that they share. */
@NullMarked
package dev.shunter.cli;

import org.jspecify.annotations.NullMarked;
