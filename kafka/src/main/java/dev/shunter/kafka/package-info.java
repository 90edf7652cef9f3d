/** What every program on the topics needs: a connection, a publisher, and a reader of events in order. */
@NullMarked
package dev.shunter.kafka;

import org.jspecify.annotations.NullMarked;
