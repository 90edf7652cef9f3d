/** The topics that a router needs: their plan, creation and checks. */
@NullMarked
package dev.shunter.streams.topics;

import org.jspecify.annotations.NullMarked;
