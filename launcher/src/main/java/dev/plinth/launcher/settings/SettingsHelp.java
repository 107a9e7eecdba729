package dev.plinth.launcher.settings;

import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.SettingGroup;
import dev.plinth.core.settings.SettingRegistry;
import org.apache.commons.text.WordUtils;

/** The list of settings in {@code plinth serve --help}. */
public final class SettingsHelp {
    private static final int WIDTH = 80;
    private static final String INDENT = "      ";

    private SettingsHelp() {}

    public static String text() {
        StringBuilder help = new StringBuilder("""

                Settings, with what they take and their defaults. A time is written 500ms, 30s,
                15m, 24h or 7d; a size 512KB, 16MB or 5GB; a list with commas.
                """);
        for (SettingGroup group : SettingRegistry.groups()) {
            help.append('\n').append(group.title()).append(":\n");
            group.settings().forEach(setting -> help.append(entry(setting)));
        }
        return help.toString();
    }

    private static String entry(Setting<?> setting) {
        String firstSentence = plain(setting.description()).split("\\. ", 2)[0];
        String text = firstSentence + ". Default: " + plain(setting.shownDefault()) + ".";
        return "  " + setting.name() + " (" + setting.accepted() + ")\n" + INDENT
                + WordUtils.wrap(text, WIDTH - INDENT.length(), "\n" + INDENT, false) + "\n";
    }

    /** Without Markdown's links and code marks. */
    private static String plain(String markdown) {
        return markdown.replaceAll("\\[([^]]*)]\\([^)]*\\)", "$1").replace("`", "");
    }
}
