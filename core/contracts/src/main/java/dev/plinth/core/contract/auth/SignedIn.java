package dev.plinth.core.contract.auth;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * The answer to every kind of sign-in.
 *
 * @param expTime when the access token lapses, in epoch milliseconds
 * @param user the account as it may see itself
 */
public record SignedIn(String accessToken, String refreshToken, long expTime, JsonNode user) {}
