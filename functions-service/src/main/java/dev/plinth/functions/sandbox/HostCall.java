package dev.plinth.functions.sandbox;

import com.fasterxml.jackson.databind.node.ArrayNode;

/**
 * Something that a script asks of the server.
 *
 * @param index the position of the calling run's context in its task
 * @param arguments {@code path(n)} of one that the script left out is missing
 */
public record HostCall(int index, String name, ArrayNode arguments, byte[] bytes) {}
