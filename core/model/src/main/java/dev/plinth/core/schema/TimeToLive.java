package dev.plinth.core.schema;

import java.time.Duration;

/** A row is deleted once the time in its column lies more than {@code after} in the past. */
public record TimeToLive(String column, Duration after) {}
