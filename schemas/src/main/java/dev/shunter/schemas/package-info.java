/** The wire contract: the records generated from the Avro schemas, the {@link dev.shunter.schemas.Codec}, and the topics. */
@NullMarked
package dev.shunter.schemas;

import org.jspecify.annotations.NullMarked;
