/** Reads the shorter records of earlier releases. Skip it on a first reading. */
@NullMarked
package dev.shunter.client.legacy;

import org.jspecify.annotations.NullMarked;
