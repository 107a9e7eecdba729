package dev.plinth.core.bus;

import java.util.Set;

/**
 * What a node tells the others about itself, whenever it changes.
 *
 * @param edition rises with every change
 * @param addresses the endpoints that it serves, and the topics that it listens to
 */
record Presence(long edition, Node node, Set<String> addresses) {}
