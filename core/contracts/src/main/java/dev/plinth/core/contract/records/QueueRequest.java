package dev.plinth.core.contract.records;

/**
 * The first records of a queue in a system table.
 *
 * @param queue the same for each read of one queue, whose earlier pages tell how many records to ask the database for
 */
public record QueueRequest(String table, String queue, Query query) {}
