package dev.plinth.core.access;

import dev.plinth.core.schema.Database;

/** Who is asking, and in which database. Every request for data carries one. */
public record Scope(String database, Caller caller) {
    /** For a service that works on system tables. */
    public static final Scope SYSTEM = new Scope(Database.DEFAULT, new Caller.Service());
}
