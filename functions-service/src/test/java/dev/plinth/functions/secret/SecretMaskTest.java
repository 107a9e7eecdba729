package dev.plinth.functions.secret;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretMaskTest {
    private final SecretMask mask = new SecretMask(List.of("p@ss \"wö/rd\"+~1", "abcdef", "defghi", "on"));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "p@ss \"wö/rd\"+~1",
                "p@ss \\\"wö/rd\\\"+~1",
                "p@ss \\\\\\\"wö/rd\\\\\\\"+~1",
                "p%40ss%20%22w%C3%B6%2Frd%22%2B~1",
                "p%40ss+%22w%C3%B6%2Frd%22%2B%7E1",
                "p@ss%20%22w%C3%B6/rd%22+~1",
                "p%40ss%20%22w%C3%B6%2Frd%22+~1"
            })
    void everyFormIsMasked(String form) {
        assertThat(mask.apply("<" + form + "> and <" + form + ">")).isEqualTo("<***> and <***>");
    }

    @Test
    void secretsThatOverlapLeaveNothingOfEachOther() {
        assertThat(mask.apply("<abcdefghi>")).isEqualTo("<***>");
    }

    @Test
    void theBeginningOfASecretIsMaskedOnlyWhereTheTextWasCut() {
        assertThat(mask.apply("abcde… abcde! abcde")).isEqualTo("***… abcde! abcde");
    }

    @Test
    void aLongBeginningIsMaskedWhateverFollows() {
        String secret = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
        assertThat(new SecretMask(List.of(secret)).apply("<" + secret.substring(0, 50) + ">"))
                .isEqualTo("<***>");
    }

    @Test
    void aVeryShortValueIsLeft() {
        assertThat(mask.apply("Go on.")).isEqualTo("Go on.");
    }

    @Test
    void aKeyIsMaskedLineByLineAndWithoutItsLastLineBreak() {
        SecretMask keys = new SecretMask(List.of("MIIEvQIBADANBgkqhkiG\r\n9w0BAQEFAASCBKcwggSj\r\n", "token-1\n"));
        assertThat(keys.apply("<9w0BAQEFAASCBKcwggSj> <token-1>")).isEqualTo("<***> <***>");
    }
}
