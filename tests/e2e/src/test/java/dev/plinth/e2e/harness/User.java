package dev.plinth.e2e.harness;

/** A registered account, with a client that is signed in as it. */
public record User(String id, String email, String password, String token, Client client) {}
