package dev.plinth.store.embedded.postgres;

import static dev.plinth.core.settings.SettingRegistry.DATABASE_MEMORY;

import dev.plinth.core.settings.Settings;
import dev.plinth.store.StoreSettings;
import java.nio.file.Path;
import java.util.List;

/** The embedded server's configuration. Durability is left as PostgreSQL has it: a commit waits for the disk. */
record PostgresTuning(long sharedBuffersBytes, int connections) {
    private static final long MEGABYTE = 1L << 20;

    /** For pipelined connections, maintenance, and the operator's own SQL tools. */
    private static final int SPARE_CONNECTIONS = 100;

    static PostgresTuning from(Settings settings) {
        long buffers = settings.get(DATABASE_MEMORY);

        int cores = Runtime.getRuntime().availableProcessors();
        return new PostgresTuning(buffers, StoreSettings.from(settings).poolSize() + 2 * cores + SPARE_CONNECTIONS);
    }

    List<String> arguments(Path socketFolder) {
        return List.of(
                "--listen_addresses=",
                "--unix_socket_directories=\"" + socketFolder.toString().replace("\"", "\"\"") + "\"",
                "--max_connections=" + connections,
                "--shared_buffers=" + sharedBuffersBytes / MEGABYTE + "MB",
                // A schema of a thousand tables is created in one transaction, with some ten locks for each.
                "--max_locks_per_transaction=1024",
                "--work_mem=8MB",
                "--random_page_cost=1.1",
                // Containers give /dev/shm only 64 MB.
                "--dynamic_shared_memory_type=mmap",
                // A refused statement is answered to its caller, and its values do not belong in a log.
                "--log_min_messages=log",
                "--log_min_error_statement=panic",
                "--log_checkpoints=off");
    }
}
