package dev.plinth.query;

import static dev.plinth.core.settings.SettingRegistry.VIEW_TIMEOUT;

import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import java.time.Duration;

/** What the operator may set for reads and writes. */
record QuerySettings(Limits limits, FieldCipher cipher, Duration viewTimeout) {
    static QuerySettings from(Settings settings) {
        return new QuerySettings(Limits.from(settings), FieldCipher.from(settings), settings.get(VIEW_TIMEOUT));
    }
}
