package dev.plinth.auth.token;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;

/**
 * What a signed token is for. A token of one type is refused wherever another type is expected.
 *
 * @param audience its {@code aud} claim, which ends in the version of its format
 * @param noun how a refusal names it
 * @param remedy what to do when it is refused
 */
public record TokenType<C>(String audience, Class<C> claims, String noun, String remedy) {

    public PlinthException refusal(String reason) {
        return ErrorCode.INVALID_TOKEN.because("The " + noun + " " + reason + ". " + remedy);
    }

    PlinthException invalid() {
        return refusal("is not valid");
    }

    public PlinthException expired() {
        return refusal("has expired").with("reason", "expired");
    }
}
