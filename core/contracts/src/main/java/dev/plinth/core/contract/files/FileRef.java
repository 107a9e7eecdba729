package dev.plinth.core.contract.files;

import dev.plinth.core.access.Caller;

/** A file, and who is asking for it. Files belong to no one database. */
public record FileRef(Caller caller, String id) {}
