package dev.plinth.functions.extension;

import dev.plinth.core.error.StartupException;
import dev.plinth.functions.api.Extension;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the extensions in a folder's jars. Each jar has a class loader of its own. */
final class ExtensionJars {
    private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9-]{0,62}");

    private ExtensionJars() {}

    static List<Extension> load(Path folder) {
        Map<String, Extension> byName = new LinkedHashMap<>();
        for (Path jar : jars(folder)) {
            for (Extension extension : loadJar(jar)) {
                if (!NAME.matcher(extension.name()).matches() || byName.put(extension.name(), extension) != null) {
                    throw new StartupException("The extension in " + jar + " is named \"" + extension.name()
                            + "\", but needs a name of its own, of lower-case letters, digits and hyphens.");
                }
            }
        }
        return List.copyOf(byName.values());
    }

    private static List<Path> jars(Path folder) {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        } catch (IOException unreadable) {
            throw new StartupException("EXTENSIONS_DIR cannot be read: " + unreadable);
        }
    }

    private static List<Extension> loadJar(Path jar) {
        try {
            // A class loader would pass over a damaged jar in silence.
            new JarFile(jar.toFile()).close();
            ClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, Extension.class.getClassLoader());
            List<Extension> found = ServiceLoader.load(Extension.class, loader).stream()
                    .map(ServiceLoader.Provider::get)
                    .toList();
            if (found.isEmpty()) {
                throw new StartupException(
                        jar + " names no extension in META-INF/services/" + Extension.class.getName() + ".");
            }
            return found;
        } catch (IOException | ServiceConfigurationError | LinkageError unusable) {
            throw new StartupException("The extension " + jar + " cannot be loaded: " + unusable);
        }
    }
}
