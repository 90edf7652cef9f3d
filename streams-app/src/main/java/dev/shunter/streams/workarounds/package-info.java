/** All that leans on how Kafka Streams works inside. Each piece has a test that fails when that changes. */
@NullMarked
package dev.shunter.streams.workarounds;

import org.jspecify.annotations.NullMarked;
