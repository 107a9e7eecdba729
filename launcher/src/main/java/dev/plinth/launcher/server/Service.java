package dev.plinth.launcher.server;

import static dev.plinth.core.settings.SettingRegistry.SERVICES;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** The services that a process can run, by the names that {@code --services} takes. */
enum Service {
    GATEWAY,
    SCHEMA,
    QUERY,
    AUTH,
    REALTIME,
    STORAGE,
    FUNCTIONS,
    VECTOR;

    /** Without these nothing works. A request for any other that runs nowhere gets a 503. */
    static final Set<Service> ESSENTIAL = Set.of(SCHEMA, QUERY, AUTH);

    static Set<Service> chosen(Settings settings) {
        Set<Service> chosen = EnumSet.noneOf(Service.class);
        for (String name : settings.get(SERVICES).orElseGet(Service::labels)) {
            chosen.add(Stream.of(values())
                    .filter(service -> service.label().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(() -> invalid(settings)));
        }
        if (!Replica.isMaster(settings)) {
            chosen.remove(REALTIME);
        }
        if (chosen.isEmpty()) {
            throw invalid(settings);
        }
        return chosen;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean needsDatabase() {
        return this == SCHEMA || this == QUERY;
    }

    boolean needsRedis() {
        return this == QUERY || this == REALTIME;
    }

    boolean needsEncryptionKey() {
        return this != GATEWAY && this != AUTH && this != STORAGE;
    }

    boolean needsDataFolder() {
        return this != GATEWAY;
    }

    private static List<String> labels() {
        return Stream.of(values()).map(Service::label).toList();
    }

    private static StartupException invalid(Settings settings) {
        return settings.invalid(SERVICES, "a list out of " + String.join(", ", labels()));
    }
}
