/** The client interface over Kafka, for a command or for the callers of a server. */
@NullMarked
package dev.shunter.client.operations;

import org.jspecify.annotations.NullMarked;
