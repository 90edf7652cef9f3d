package dev.shunter.worker.hardware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The vendors' programs and the kernel's files are stand-ins here. */
class HardwareTest {
    private static final String FOUR_CARDS =
            "for i in 0 1 2 3; do echo \"GPU $i: NVIDIA A100-SXM4-40GB (UUID: GPU-a$i)\"; done";

    @TempDir
    Path root;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                " | 0,1,2,3",
                "3,1 | 3,1",
                "2,7,1 | 2",
                "0,-1,1 | 0",
                "GPU-a2,GPU-a0 | GPU-a2,GPU-a0",
                "'' | ''",
                "NoDevFiles | ''",
                "all | 0,1,2,3"
            })
    void nvidiasCardsAreFoundWithinAnInheritedList(String inherited, String found) throws IOException {
        program("nvidia-smi", FOUR_CARDS);

        assertThat(String.join(
                        ",",
                        find(null, inherited == null ? Map.of() : Map.of(Gpus.CUDA, inherited))
                                .ids()))
                .isEqualTo(found);
    }

    @Test
    void aJobSeesItsOwnByANumberingThatItCannotChange() throws IOException {
        program("nvidia-smi", FOUR_CARDS);
        Gpus gpus = find(null, Map.of(Gpus.CUDA, "3,1,2"));

        assertThat(gpus.variablesFor(List.of(0, 2)))
                .isEqualTo(Map.of(Gpus.CUDA, "3,2", "SHUNTER_GPUS", "3,2", "CUDA_DEVICE_ORDER", "FASTEST_FIRST"));
        assertThat(gpus.variablesFor(List.of())).containsEntry(Gpus.CUDA, "");
        assertThat(Gpus.NONE.variablesFor(List.of())).isEmpty();
        assertThatThrownBy(() -> find(5, Map.of())).hasMessage("--gpus is 5, and this computer has 4");
    }

    @Test
    void aSplitCardCountsAsItsInstances() throws IOException {
        program(
                "nvidia-smi",
                "printf 'GPU 0: A100 (UUID: GPU-z)\\nGPU 1: A100 (UUID: GPU-a)\\n  MIG 3g.20gb  Device  0: (UUID: MIG-b)\\n  MIG 3g.20gb  Device  1: (UUID: MIG-c)\\nGPU 2: A100 (UUID: GPU-d)\\n'");

        assertThat(find(null, Map.of()).ids()).containsExactly("MIG-b", "MIG-c", "GPU-z", "GPU-d");
    }

    @Test
    void aJetsonsUuidHasNoPrefix() throws IOException {
        program("nvidia-smi", "echo 'GPU 0: Orin (nvgpu) (UUID: 12345678-aaaa-bbbb-cccc-1234567890ab)'");

        assertThat(find(null, Map.of()).ids()).containsExactly("0");
    }

    @Test
    void aToolThatFailsFindsNoneAndWithNoToolTheOptionIsBelieved() throws IOException {
        assertThat(find(2, Map.of()).ids()).containsExactly("0", "1");
        assertThat(find(null, Map.of()).ids()).isEmpty();
        program("nvidia-smi", "echo 'NVIDIA-SMI has failed'; exit 9");
        assertThat(find(null, Map.of(Gpus.CUDA, "0")).ids()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "rocminfo | for t in CPU GPU GPU GPU; do echo \"  Device Type:             $t   \"; done",
                "amd-smi | for i in 0 1 2; do echo \"GPU: $i\"; echo \"    BDF: 0000:0$i:00.0\"; done",
                "rocm-smi | for i in 0 0 1 1 2 2; do echo \"GPU[$i] : Device ID: 0x740f\"; done"
            })
    void amdsCardsAreShownByTheRuntimesVariable(String tool, String script) throws IOException {
        program(tool, script);

        assertThat(find(null, Map.of()).count()).isEqualTo(3);
        assertThat(find(null, Map.of("ROCR_VISIBLE_DEVICES", "2,0", "HIP_VISIBLE_DEVICES", "0"))
                        .variablesFor(List.of(0)))
                .containsEntry("ROCR_VISIBLE_DEVICES", "2")
                .containsEntry("HIP_VISIBLE_DEVICES", "0")
                .containsEntry(Gpus.CUDA, "0");
    }

    @Test
    void aLimitAboveTheWorkersOwnGroupCounts() throws IOException {
        write("proc/meminfo", "MemTotal:       527942792 kB\nMemFree: 1 kB\n");
        assertThat(Hardware.findMemory(root.resolve("proc"))).isEqualTo(503L << 30);

        write("proc/self/cgroup", "0::/lab.slice/worker.service\n");
        write("proc/self/mountinfo", "30 24 0:26 / " + root + "/cg rw,nosuid shared:4 - cgroup2 cgroup2 rw\n");
        write("cg/lab.slice/memory.max", "3221225472\n");
        write("cg/lab.slice/cpu.max", "250000 100000\n");
        write("cg/lab.slice/worker.service/memory.max", "max\n");
        write("cg/lab.slice/worker.service/cpu.max", "max 100000\n");

        assertThat(Hardware.findMemory(root.resolve("proc"))).isEqualTo(3L << 30);
        assertThat(new OwnControlGroup(root.resolve("proc")).cores()).isEqualTo(3);
    }

    @Test
    void soDoesAContainersUnderVersion1() throws IOException {
        write("proc/self/cgroup", "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n");
        write(
                "proc/self/mountinfo",
                "1 1 0:1 /docker/abc " + root + "/m ro - cgroup cgroup rw,memory\n2 1 0:2 /docker/abc " + root
                        + "/c ro - cgroup cgroup rw,cpu,cpuacct\n");
        write("m/memory.limit_in_bytes", "1073741824\n");
        write("c/cpu.cfs_quota_us", "200000\n");
        write("c/cpu.cfs_period_us", "100000\n");
        OwnControlGroup group = new OwnControlGroup(root.resolve("proc"));

        assertThat(List.of(group.memory(), group.cores())).containsExactly(1L << 30, 2L);
    }

    @Test
    void underVersion2TheWorkerStepsAsideAndEachJobGetsAGroup() throws IOException {
        String self = Long.toString(ProcessHandle.current().pid());
        write("cg/cgroup.controllers", "cpu memory\n");
        write("cg/cgroup.procs", self + "\n");
        JobGroups.Group group = JobGroups.in(root.resolve("cg")).open("1", 1 << 30);

        assertThat(root.resolve("cg/worker/cgroup.procs")).hasContent(self);
        assertThat(root.resolve("cg/cgroup.subtree_control")).hasContent("+memory");
        assertThat(root.resolve("cg/shunter-job-1/memory.max")).hasContent("1073741824");
        write("cg/shunter-job-1/memory.events", "max 7\noom 0\noom_kill 1\n");
        assertThat(group.ranOutOfMemory()).isFalse();
        write("cg/shunter-job-1/memory.events", "max 9\noom 1\noom_kill 1\n");
        assertThat(group.ranOutOfMemory()).isTrue();
        assertThatThrownBy(() -> JobGroups.in(root))
                .hasMessageContaining("no control group with the memory controller");
    }

    private Gpus find(Integer wanted, Map<String, String> inherited) {
        Map<String, String> variables = new HashMap<>(inherited);
        variables.put("PATH", root.toString());
        return Gpus.find(wanted, variables);
    }

    private void program(String name, String script) throws IOException {
        assertThat(write(name, "#!/bin/sh\n" + script + "\n").toFile().setExecutable(true))
                .isTrue();
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(root.resolve(name).getParent());
        return Files.writeString(root.resolve(name), text);
    }
}
