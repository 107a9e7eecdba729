package dev.plinth.auth.session;

import dev.plinth.auth.storage.StoredAccount;
import dev.plinth.core.contract.auth.AccountContract;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.filter.Filter;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row of the API tokens table, with its account. */
record StoredApiToken(
        String id, StoredAccount account, String name, String digest, Instant createdAt, Instant expiresAt) {
    static final String TABLE = "auth_api_token";
    static final String DIGEST = "digest";

    /** Tells an API token from an access token, names its format, and lets a secret scanner find a leaked one. */
    static final String PREFIX = "plinth1_";

    static Query where(Filter filter) {
        Selection selection = new Selection(List.of(Selection.ALL), List.of(StoredAccount.OWNER));
        return new Query(filter, List.of(), selection, 0, Query.UNLIMITED);
    }

    AccountContract.ApiToken shown(@Nullable String token) {
        return new AccountContract.ApiToken(id, name, createdAt, expiresAt, token);
    }
}
