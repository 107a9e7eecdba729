package dev.plinth.core.contract.records;

/**
 * One record.
 *
 * @param json a JSON object in UTF-8
 * @param etag changes whenever a column that the caller may read does
 */
public record Rendered(byte[] json, String etag) {}
