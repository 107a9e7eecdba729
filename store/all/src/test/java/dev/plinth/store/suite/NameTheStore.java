package dev.plinth.store.suite;

import dev.plinth.testkit.database.TestStore;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.opentest4j.TestAbortedException;

/** Says which store a test failed on, since the stores run side by side and their tests have the same names. */
final class NameTheStore implements TestExecutionExceptionHandler {
    @Override
    public void handleTestExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw failure instanceof TestAbortedException
                ? failure
                : new AssertionError("On " + TestStore.current().name() + ": " + failure, failure);
    }
}
