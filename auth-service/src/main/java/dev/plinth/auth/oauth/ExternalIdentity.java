package dev.plinth.auth.oauth;

import dev.plinth.auth.storage.Email;
import java.util.Optional;

/**
 * Someone as a provider knows them.
 *
 * @param subject their id there, which stays the same when their email changes
 */
record ExternalIdentity(String provider, String subject, Optional<Email> verifiedEmail) {
    ExternalIdentity {
        if (subject.isBlank()) {
            throw new IllegalArgumentException("The provider gave no id for the person");
        }
    }
}
