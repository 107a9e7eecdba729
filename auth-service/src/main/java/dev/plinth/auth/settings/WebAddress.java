package dev.plinth.auth.settings;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.net.URI;
import java.net.URISyntaxException;

/** Reads a setting that holds a URL. */
public final class WebAddress {
    private WebAddress() {}

    public static String setting(Settings settings, String name, String fallback) {
        String text = settings.text(name, fallback).strip();
        try {
            URI url = new URI(text);
            if (url.getHost() != null
                    && url.getRawFragment() == null
                    && ("https".equals(url.getScheme()) || "http".equals(url.getScheme()))) {
                return text;
            }
            throw invalid(settings, name);
        } catch (URISyntaxException malformed) {
            throw invalid(settings, name);
        }
    }

    private static StartupException invalid(Settings settings, String name) {
        return settings.invalid(name, "an http or https URL with no #fragment");
    }
}
