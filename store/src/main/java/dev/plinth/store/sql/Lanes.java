package dev.plinth.store.sql;

import dev.plinth.store.Backlog;

/** The two ways of a read that belongs to no transaction: the pipeline if it is quick, or else the queue for the pool. */
public record Lanes(QuickLane quick, Backlog backlog) {}
