package dev.plinth.core.settings;

import java.util.Locale;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The declaration of one setting. All are in {@link SettingRegistry}, and {@link Settings#get} reads their values. */
public final class Setting<T> {
    /** Stands in the name of a setting that is given once for each of several things, such as OAuth providers. */
    public static final String PLACEHOLDER = "<NAME>";

    private final String name;
    private final String accepted;
    private final String shownDefault;
    private final String description;
    private final BiFunction<@Nullable String, Settings, T> reader;

    /** @param reader is given the operator's text, or null when there is none */
    Setting(
            String name,
            String accepted,
            String shownDefault,
            String description,
            BiFunction<@Nullable String, Settings, T> reader) {
        this.name = name;
        this.accepted = accepted;
        this.shownDefault = shownDefault;
        this.description = description;
        this.reader = reader;
    }

    public String name() {
        return name;
    }

    /** The type and bounds, in a few words. */
    public String accepted() {
        return accepted;
    }

    /** In Markdown. */
    public String shownDefault() {
        return shownDefault;
    }

    /** In Markdown, with links from {@code docs/}. The first sentence stands alone in {@code plinth serve --help}. */
    public String description() {
        return description;
    }

    /** Fills the placeholder: {@code OAUTH_<NAME>_ISSUER} for {@code okta} is {@code OAUTH_OKTA_ISSUER}. */
    public Setting<T> forName(String member) {
        String filled = name.replace(PLACEHOLDER, member.toUpperCase(Locale.ROOT));
        return new Setting<>(filled, accepted, shownDefault, description, reader);
    }

    T read(@Nullable String text, Settings others) {
        return reader.apply(text, others);
    }

    @Override
    public String toString() {
        return name;
    }
}
