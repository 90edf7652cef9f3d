/** What can be wrong with the computer that a client runs on: its clock and its load. */
@NullMarked
package dev.shunter.client.host;

import org.jspecify.annotations.NullMarked;
