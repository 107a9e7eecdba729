package dev.plinth.vector.snapshot;

/**
 * What a snapshot is of.
 *
 * @param identity a digest of all that the content depends on
 * @param position among the table's events; the content may be ahead of it, since they can be applied again
 */
public record Stamp(String identity, long position) {}
