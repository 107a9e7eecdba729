package dev.plinth.core.schema;

/** Where a table is, in Plinth's terms; each store maps the database to a physical name. */
public record TableName(String database, String name) {}
