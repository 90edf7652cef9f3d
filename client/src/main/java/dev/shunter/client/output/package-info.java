/** What jobs have printed. */
@NullMarked
package dev.shunter.client.output;

import org.jspecify.annotations.NullMarked;
