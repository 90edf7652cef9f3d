/** The commands of a day's work with jobs. */
@NullMarked
package dev.shunter.cli.jobs;

import org.jspecify.annotations.NullMarked;
