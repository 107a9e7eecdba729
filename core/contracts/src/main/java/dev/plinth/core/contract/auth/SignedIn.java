package dev.plinth.core.contract.auth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Doc;

/** The answer to every kind of sign-in. The user is the account as it may see itself. */
public record SignedIn(
        String accessToken,
        String refreshToken,

        @Doc("When the access token lapses, in epoch milliseconds.")
        long expTime,

        @AnyOf(AccountContract.Account.class) JsonNode user) {}
