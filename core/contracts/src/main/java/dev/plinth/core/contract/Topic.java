package dev.plinth.core.contract;

/** A hint to every listener on every node. It may be lost, so nothing may depend on it to be correct. */
public record Topic<T>(String address, Class<T> type) {}
