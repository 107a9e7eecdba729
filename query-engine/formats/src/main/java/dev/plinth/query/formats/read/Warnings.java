package dev.plinth.query.formats.read;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What an import assumed or left out. Each is said once, and only the first few are kept. */
public final class Warnings {
    private static final int MOST = 50;

    private final Set<String> messages = new LinkedHashSet<>();

    public void add(String message) {
        if (messages.size() < MOST) {
            messages.add(message);
        }
    }

    public List<String> list() {
        return List.copyOf(messages);
    }
}
