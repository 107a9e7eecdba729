package dev.plinth.bench.records;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.server.ServerProcess;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * A seeded server, with the ways in which it is asked.
 *
 * @param databaseMemory in megabytes, when the database is a process apart
 */
record Entrant(
        String name, Blog blog, ServerProcess process, DoubleSupplier databaseMemory, List<Contender> contenders) {}
