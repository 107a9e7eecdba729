package dev.plinth.auth.settings;

import dev.plinth.core.settings.Settings;
import java.time.Duration;

/** Reads a setting that says how long something lasts. */
public final class Lifetime {
    /** Keeps every expiry among the dates that a database holds. */
    public static final Duration LONGEST = Duration.ofDays(3_650);

    private Lifetime() {}

    public static Duration setting(Settings settings, String name, Duration fallback) {
        Duration lifetime = settings.duration(name, fallback);
        if (lifetime.compareTo(LONGEST) > 0) {
            throw settings.invalid(name, "at most " + LONGEST.toDays() + "d");
        }
        return lifetime;
    }
}
