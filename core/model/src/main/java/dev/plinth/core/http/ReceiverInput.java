package dev.plinth.core.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Api.StoredText;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The keys with which a user gives an {@link HttpTarget}. */
@Named("Receiver")
@StoredText
public record ReceiverInput(
        @Doc("Required wherever a request is sent.") @Nullable
        String url,

        @Default("POST") String method,
        @AnyOf({HeaderTexts.class, String.class}) @Nullable JsonNode headers,

        @Doc("A string is sent as it is, and anything else as JSON.") @Nullable
        JsonNode body,

        @Doc("The most tries, the first included.") @Range(min = 1, max = 100) @Default("5")
        int retryLimit,

        @Default("false") boolean jwtEnabled,

        @Doc("Signs each request. Generated when left out.") @Nullable
        String secret) {
    interface HeaderTexts extends Map<String, String> {}

    /** Leaves out everything that may be secret. */
    @Override
    public String toString() {
        return "ReceiverInput[" + method + "]";
    }
}
