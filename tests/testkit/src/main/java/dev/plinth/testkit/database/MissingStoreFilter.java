package dev.plinth.testkit.database;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.Optional;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.launcher.PostDiscoveryFilter;

/**
 * Leaves out a whole run whose store has no server on this machine, and says why. JUnit loads it as a service. Unlike
 * an extension, it covers jqwik's tests too.
 */
public final class MissingStoreFilter implements PostDiscoveryFilter {
    private static final Optional<String> MISSING = TestStore.current().whyMissing();

    static {
        // Surefire sends System.err to a file, and the reason belongs on the console.
        MISSING.ifPresent(reason -> new PrintStream(new FileOutputStream(FileDescriptor.err), true)
                .println("Skipping the tests on " + TestStore.current().name() + ". " + reason));
    }

    @Override
    public FilterResult apply(TestDescriptor test) {
        return FilterResult.includedIf(MISSING.isEmpty());
    }
}
