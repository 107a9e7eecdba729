package dev.plinth.launcher.command;

import static dev.plinth.core.settings.SettingRegistry.DATA_DIR;

import dev.plinth.cli.RootCommand;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.contract.backup.Manifest;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.backup.Restore;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "restore",
        description = "Make a new installation from a backup, with the server stopped. It takes the settings of serve.")
final class RestoreCommand implements Runnable {
    @Spec
    CommandSpec command;

    @Parameters(index = "0", paramLabel = "ARCHIVE")
    Path archive;

    @Option(names = "--data-dir", paramLabel = "D", description = "The data folder (DATA_DIR). Default: ./data.")
    @Nullable
    String dataDirectory;

    @Override
    public void run() {
        Terminal terminal = RootCommand.terminalOf(command);
        Settings settings =
                LocalSettings.of(terminal, dataDirectory == null ? Map.of() : Map.of(DATA_DIR.name(), dataDirectory));
        Manifest restored;
        try (ProgressMeter progress = new ProgressMeter(terminal, "Restoring", 0)) {
            restored = new Restore(settings, progress).from(archive);
        }
        terminal.out()
                .printf(
                        Locale.ROOT,
                        "Restored the backup of %s (rows: %,d; files: %,d).%n",
                        restored.takenAt().truncatedTo(ChronoUnit.SECONDS),
                        restored.tables().stream()
                                .mapToLong(Manifest.SavedTable::rows)
                                .sum(),
                        restored.blobs().size());
    }
}
