/** JSON Lines, in the form of the arrivals topic. */
@NullMarked
package dev.shunter.trace.formats.json;

import org.jspecify.annotations.NullMarked;
