package dev.plinth.core.error;

/** A reason not to start, shown to the operator as one line with no stack trace. */
public final class StartupException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public StartupException(String reason) {
        super(reason);
    }

    public StartupException(String reason, Throwable cause) {
        super(reason, cause);
    }
}
