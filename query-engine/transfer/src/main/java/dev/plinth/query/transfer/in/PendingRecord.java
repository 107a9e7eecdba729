package dev.plinth.query.transfer.in;

import com.fasterxml.jackson.databind.node.ObjectNode;

/**
 * A record on its way from a file into a table.
 *
 * @param ordinal its place among the file's rows, from 0
 */
record PendingRecord(int ordinal, long line, ObjectNode record) {}
