/** The accounting logs of PBS and Torque. */
@NullMarked
package dev.shunter.trace.formats.pbs;

import org.jspecify.annotations.NullMarked;
