package dev.shunter.client;

import dev.shunter.schemas.Topic;
import org.apache.avro.specific.SpecificRecordBase;

/**
 * A record read from one of the output topics.
 *
 * @param timestamp the router's wall clock when it wrote the record, in Unix milliseconds
 */
public record Received(Topic topic, long timestamp, SpecificRecordBase record) {}
