package dev.plinth.core.bus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import org.junit.jupiter.api.Test;

class ParcelsTest {
    @Test
    void anErrorCodeFromANewerNodeKeepsItsStatusMessageAndDetails() {
        byte[] known = Parcels.write(
                Parcel.refusing(ErrorCode.UNIQUE_VIOLATION.because("Taken.").with("field", "a")));
        byte[] unknown = new String(known, UTF_8).replace("UNIQUE", "FUTURE").getBytes(UTF_8);

        assertThatThrownBy(() -> Parcels.read(unknown).open(Nothing.class))
                .isInstanceOfSatisfying(PlinthException.class, refusal -> {
                    assertThat(refusal.code()).isEqualTo(ErrorCode.CONFLICT);
                    assertThat(refusal.details()).hasToString("{\"field\":\"a\"}");
                })
                .hasMessage("Taken.");
    }
}
