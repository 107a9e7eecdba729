package dev.plinth.launcher.command;

import dev.plinth.cli.client.Terminal;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.settings.DotEnv;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The settings of a command that works on this machine's installation. */
final class LocalSettings {
    private LocalSettings() {}

    /** Flags win over the environment, and that over {@code ./.env}. */
    static Settings of(Terminal terminal, Map<String, String> flags) {
        Map<String, String> merged = new HashMap<>(DotEnv.read(Path.of(".env")));
        terminal.environment().forEach((name, value) -> {
            if (!value.isBlank()) {
                merged.put(name, value);
            }
        });
        merged.putAll(flags);
        return new Settings(merged);
    }
}
