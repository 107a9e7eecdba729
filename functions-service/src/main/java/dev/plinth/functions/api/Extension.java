package dev.plinth.functions.api;

/**
 * Java code that runs inside the functions service. Put a jar in the extensions folder that names its implementation
 * in {@code META-INF/services/dev.plinth.functions.api.Extension}. This package, Jackson's tree model and Vert.x's
 * core API are all that it should rely on.
 */
public interface Extension {
    /** Lower-case letters, digits and hyphens. Its routes, addresses and place among events go by it. */
    String name();

    /** Registers what it offers. The server does not start if it throws. */
    void start(Registry registry);

    /** Called as the server stops. */
    default void stop() {}
}
