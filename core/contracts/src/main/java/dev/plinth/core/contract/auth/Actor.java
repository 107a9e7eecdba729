package dev.plinth.core.contract.auth;

import dev.plinth.core.access.Caller;

/** Who asks something of the auth service, and from where. */
public record Actor(Caller caller, Client client) {

    /** @param what completes "Sign in to …" */
    public Caller.Account account(String what) {
        if (caller instanceof Caller.Account account) {
            return account;
        }
        throw caller.mayNot(what);
    }
}
