/** A real Kafka broker inside this process. */
@NullMarked
package dev.shunter.broker;

import org.jspecify.annotations.NullMarked;
