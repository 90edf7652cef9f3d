/** The topics' records, to and from the scheduler's terms. */
@NullMarked
package dev.shunter.streams.records;

import org.jspecify.annotations.NullMarked;
