package dev.plinth.core.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Keeps the tables of {@code docs/settings.md} equal to the registry. The text above the marker is written by hand. */
class SettingsManualTest {
    private static final Path PAGE = Path.of("../../docs/settings.md");
    private static final String REWRITE = "mvn -pl core/model test -Dtest=SettingsManualTest -Dplinth.regenerate";
    private static final String MARKER =
            "<!-- The rest is generated from SettingRegistry.java, by SettingsManualTest. -->\n";

    @Test
    void theManualListsWhatTheRegistryDeclares() throws IOException {
        String page = Files.readString(PAGE);
        assertThat(page).contains(MARKER);
        String current = page.substring(0, page.indexOf(MARKER)) + MARKER + tables();
        if (Boolean.getBoolean("plinth.regenerate")) {
            Files.writeString(PAGE, current);
        }

        assertThat(Files.readString(PAGE))
                .withFailMessage("docs/settings.md is stale. Rewrite it with:%n  %s", REWRITE)
                .isEqualTo(current);
    }

    private static String tables() {
        StringBuilder text = new StringBuilder();
        for (SettingGroup group : SettingRegistry.groups()) {
            text.append("\n## %s\n\n%s\n\n".formatted(group.title(), group.introduction()));
            text.append("| Setting | Default | Takes | Meaning |\n|---|---|---|---|\n");
            for (Setting<?> setting : group.settings()) {
                text.append("| `%s` | %s | %s | %s |\n"
                        .formatted(setting.name(), setting.shownDefault(), setting.accepted(), setting.description()));
            }
        }
        return text.toString();
    }
}
