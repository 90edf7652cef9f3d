/** Avro's binary encoding, for the topics' codec and the state store. It is not public API. */
@NullMarked
package dev.shunter.avro;

import org.jspecify.annotations.NullMarked;
