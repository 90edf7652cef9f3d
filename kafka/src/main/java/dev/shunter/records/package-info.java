/** The topics' records in the scheduler's terms, so that senders and the router refuse the same inputs. */
@NullMarked
package dev.shunter.records;

import org.jspecify.annotations.NullMarked;
