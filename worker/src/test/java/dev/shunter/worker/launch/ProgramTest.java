package dev.shunter.worker.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgramTest {
    @ParameterizedTest
    @CsvSource({
        "'#!/bin/sh\r', Windows line ends",
        "'#! /no/such/shell -e', its interpreter /no/such/shell is missing",
        "#!/usr/bin/env nosuchpython, its interpreter nosuchpython is not on the PATH"
    })
    void aScriptThatCannotStartIsNamedAtOnce(String firstLine, String cause, @TempDir Path directory)
            throws IOException {
        Path script = Files.writeString(directory.resolve("job.sh"), firstLine + "\n");
        assertThat(script.toFile().setExecutable(true)).isTrue();
        assertThatThrownBy(() -> new Program(List.of(script.toString()))).hasMessageContaining(cause);
    }
}
