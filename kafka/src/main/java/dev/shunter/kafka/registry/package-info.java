/** A schema registry's framing: a zero byte, a schema's id in four, and then Avro. */
@NullMarked
package dev.shunter.kafka.registry;

import org.jspecify.annotations.NullMarked;
