package dev.plinth.core.contract.files;

import java.util.UUID;

/** Stored bytes. A key is random and is used once, so what it names never changes. */
public record Blob(UUID key, long size, String sha256) {}
