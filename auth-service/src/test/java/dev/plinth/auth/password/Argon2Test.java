package dev.plinth.auth.password;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Argon2Test {
    private final Argon2 argon2 = Argon2.of(64, 1, 1);

    @Test
    void acceptsTheTestVectorOfTheReferenceImplementation() {
        String stored = "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4";
        assertThat(argon2.matches("password", stored)).isTrue();
        assertThat(argon2.matches("Password", stored)).isFalse();
    }

    @Test
    void saltsEachHashAndIgnoresHowAnAccentWasComposed() {
        String stored = argon2.hash("caf\u00e9 au lait");
        assertThat(stored).startsWith("$argon2id$v=19$m=64,t=1,p=1$").isNotEqualTo(argon2.hash("caf\u00e9 au lait"));
        assertThat(argon2.matches("cafe\u0301 au lait", stored)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "password",
                "$argon2id$",
                "$argon2i$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4",
                "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQAA$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4",
                "$argon2id$v=19$m=9999999,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4"
            })
    void anUnusableHashMatchesNothing(String stored) {
        assertThat(argon2.matches("password", stored)).isFalse();
    }
}
