package dev.plinth.core.schema;

/** One hop between tables: the rows of {@code target} whose column {@code to} equals this row's {@code from}. */
public record Join(Column from, TableName target, Column to) {}
