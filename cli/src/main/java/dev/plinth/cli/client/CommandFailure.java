package dev.plinth.cli.client;

/** Why a command could not do its work. It is shown as one line, and the command exits with 1. */
public class CommandFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public CommandFailure(String reason) {
        super(reason);
    }

    public CommandFailure(String reason, Throwable cause) {
        super(reason, cause);
    }
}
