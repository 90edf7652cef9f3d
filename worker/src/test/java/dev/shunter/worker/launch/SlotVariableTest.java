package dev.shunter.worker.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlotVariableTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"|0,1", "all|0,1", "2,3|2,3", " 7 , 5,1|7,5", "GPU-8932f9,MIG-GPU-aa/1/0|GPU-8932f9,MIG-GPU-aa/1/0"
            })
    void aSlotStandsForItsEntryInAnInheritedList(String inherited, String both) {
        assertThat(SlotVariable.of("V", inherited, 2).valueFor(List.of(0, 1))).isEqualTo(both);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "3", "3,", "3,-1,4", "NoDevFiles", "3,3"})
    void tooFewEntriesAreAnError(String inherited) {
        assertThatThrownBy(() -> SlotVariable.of("V", inherited, 2))
                .hasMessageStartingWith("V is '" + inherited + "' here");
    }
}
