package dev.plinth.launcher.settings;

import static dev.plinth.core.settings.SettingRegistry.OAUTH_PROVIDERS;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.SettingRegistry;
import dev.plinth.core.settings.Settings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.DamerauLevenshteinDistance;

/** Finds variables that were probably meant to be settings, such as {@code DATABSE_URL}. It looks only at names. */
public final class MisspeltSettings {
    /** A setting's name of this length may be two edits away. A shorter one may be one: {@code DATABASE_SSL} is no typo. */
    private static final int LONG_NAME = 16;

    private static final DamerauLevenshteinDistance UP_TO_ONE_EDIT = new DamerauLevenshteinDistance(1);
    private static final DamerauLevenshteinDistance UP_TO_TWO_EDITS = new DamerauLevenshteinDistance(2);
    private static final Pattern PRINTABLE = Pattern.compile("[\\w.-]+");

    /** Other programs' variables that happen to be one edit from a setting. */
    private static final Set<String> OF_OTHER_PROGRAMS = Set.of("CCACHE_DIR", "SERVICE", "GLOG_LEVEL");

    private MisspeltSettings() {}

    /** One line for each such variable, in the order of their names. */
    public static List<String> warnings(Settings settings) {
        Set<String> known = settingNames(settings);
        Set<String> given = settings.startingWith("").keySet();
        return given.stream()
                .filter(name -> !known.contains(name) && PRINTABLE.matcher(name).matches())
                .filter(name -> !OF_OTHER_PROGRAMS.contains(name) && !isKubernetesPort(name, given))
                .sorted()
                .flatMap(name -> nearest(name, known)
                        .map(meant -> name + " is not a setting, and is ignored. Did you mean " + meant + "?")
                        .stream())
                .toList();
    }

    private static Set<String> settingNames(Settings settings) {
        List<String> providers = Stream.concat(Stream.of("google", "github"), settings.get(OAUTH_PROVIDERS).stream())
                .toList();
        return SettingRegistry.groups().stream()
                .flatMap(group -> group.settings().stream())
                .flatMap(setting -> providers.stream().map(setting::forName))
                .map(Setting::name)
                .collect(toSet());
    }

    /** For a service called "smtps", Kubernetes sets {@code SMTPS_PORT} and {@code SMTPS_SERVICE_HOST} in every pod. */
    private static boolean isKubernetesPort(String name, Set<String> given) {
        return name.endsWith("_PORT") && given.contains(name.replaceFirst("_PORT$", "_SERVICE_HOST"));
    }

    /** Lower case, and a {@code PLINTH_} in front, count as no edit. Names that are equally near are all given. */
    private static Optional<String> nearest(String variable, Set<String> known) {
        String name = variable.toUpperCase(Locale.ROOT).replaceFirst("^PLINTH_", "");
        TreeMap<Integer, String> byEdits = known.stream()
                .sorted()
                .collect(groupingBy(setting -> edits(name, setting), TreeMap::new, joining(" or ")));
        return Optional.ofNullable(byEdits.ceilingEntry(0)).map(Map.Entry::getValue);
    }

    /** Returns -1 when there are too many. */
    private static int edits(String name, String setting) {
        return (setting.length() < LONG_NAME ? UP_TO_ONE_EDIT : UP_TO_TWO_EDITS).apply(name, setting);
    }
}
