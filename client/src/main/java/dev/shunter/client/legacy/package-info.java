/** All that a client does only for the sake of earlier releases. Skip it on a first reading. */
@NullMarked
package dev.shunter.client.legacy;

import org.jspecify.annotations.NullMarked;
