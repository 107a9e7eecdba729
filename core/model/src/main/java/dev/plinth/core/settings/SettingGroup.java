package dev.plinth.core.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The settings of one subject: a heading in the manual and in {@code plinth serve --help}. */
public final class SettingGroup {
    private final String title;
    private final String introduction;
    private final List<Setting<?>> settings = new ArrayList<>();

    SettingGroup(String title, String introduction) {
        this.title = title;
        this.introduction = introduction;
    }

    public String title() {
        return title;
    }

    /** In Markdown, for the manual. */
    public String introduction() {
        return introduction;
    }

    public List<Setting<?>> settings() {
        return List.copyOf(settings);
    }

    /** @param fallback written as the operator would write it */
    <T> Setting<T> fixed(String name, SettingType<T> type, String fallback, String description) {
        String shown = fallback.isEmpty() ? "none" : "`" + fallback + "`";
        return computed(name, type, shown, _ -> type.parse(fallback), description);
    }

    /** For a default that depends on the machine or on other settings. */
    <T> Setting<T> computed(
            String name, SettingType<T> type, String shownDefault, Function<Settings, T> fallback, String description) {
        return add(new Setting<>(
                name,
                type.accepted(),
                shownDefault,
                description,
                (text, others) -> text == null ? fallback.apply(others) : type.parse(text)));
    }

    /** @param whenAbsent says what the reader does without a value */
    <T> Setting<Optional<T>> optional(String name, SettingType<T> type, String whenAbsent, String description) {
        return add(new Setting<>(
                name,
                type.accepted(),
                whenAbsent,
                description,
                (text, _) -> Optional.ofNullable(text).map(type::parse)));
    }

    private <T> Setting<T> add(Setting<T> setting) {
        settings.add(setting);
        return setting;
    }
}
