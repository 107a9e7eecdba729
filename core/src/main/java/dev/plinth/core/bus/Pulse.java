package dev.plinth.core.bus;

import java.util.Set;

/**
 * The heartbeat from one node to another. It also lets the recipient find what a broken connection has swallowed.
 *
 * @param knownEdition of the recipient's presence
 * @param lastCall the number of the sender's latest call to the recipient
 * @param heardUpTo the {@code lastCall} of the recipient's latest pulse
 * @param working the recipient's calls that the sender has yet to answer. Any other up to {@code heardUpTo} that is still
 *     without its reply will never get one
 */
record Pulse(long knownEdition, long lastCall, long heardUpTo, Set<Long> working) {}
