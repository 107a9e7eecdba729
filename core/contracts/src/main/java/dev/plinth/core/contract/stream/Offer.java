package dev.plinth.core.contract.stream;

/** Names a {@link Source} that one reader, in any process, may {@linkplain Streams#open open}. */
public record Offer(String node, String id) {}
