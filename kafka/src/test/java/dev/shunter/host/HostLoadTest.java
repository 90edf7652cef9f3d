package dev.shunter.host;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HostLoadTest {
    @Test
    void theLoadIsJudgedByTheCores() {
        assertThat(HostLoad.describe(27, 2)).contains("overloaded", "over 6 on 2 core(s)");
        assertThat(HostLoad.describe(27, 16)).isNull();
        assertThat(HostLoad.describe(6, 2)).isNull();
    }

    @Test
    void theWordsStayTheSameWhileTheLoadVaries() {
        assertThat(HostLoad.describe(27, 2)).isEqualTo(HostLoad.describe(31.5, 2));
    }
}
