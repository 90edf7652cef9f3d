/** The client interface over Kafka. */
@NullMarked
package dev.shunter.client.kafka;

import org.jspecify.annotations.NullMarked;
