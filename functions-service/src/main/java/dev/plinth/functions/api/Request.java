package dev.plinth.functions.api;

import com.fasterxml.jackson.databind.JsonNode;

/** A request to an extension's route. */
public interface Request {
    /** The decoded value of a {@code :name} in the route's path. */
    String param(String name);

    /** A parameter that is given more than once is an array. */
    JsonNode query();

    /** By their names in lower case, without those that hold credentials. */
    JsonNode headers();

    /** Parsed if it is JSON, and otherwise text; JSON null when there is none. */
    JsonNode body();

    /** The signed-in account, or JSON null. */
    JsonNode user();

    /** The request's database, under its caller's rules. */
    Records records();
}
