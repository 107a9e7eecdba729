package dev.plinth.langchain4j;

import dev.langchain4j.exception.LangChain4jException;
import org.jspecify.annotations.Nullable;

/** A refusal by the server, or a failure to reach it. */
public final class PlinthStoreException extends LangChain4jException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final String code;

    PlinthStoreException(int status, String code, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.status = status;
        this.code = code;
    }

    /** The HTTP status; 0 when there was none. */
    public int status() {
        return status;
    }

    /** The server's code, such as {@code FORBIDDEN}; or {@code NETWORK}, or {@code UNEXPECTED_ANSWER}. */
    public String code() {
        return code;
    }
}
