package dev.shunter.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes sound inputs of each kind for the fuzzer to start from. */
public final class FuzzSeeds {
    private static final List<String> TRACES = List.of(
            "job,release,weight,time:cpu,time:gpu,actual:cpu,scv\na,0,1.5,90s,\"1,200.5\",1:30:00,0.5\n\"b c\",7,,3,,,\n",
            "release,time,kind,size,owner,slots,classes\n0,5,k,1e3,o,2,cpu gpu\n",
            "Title\nRelease;Time\n13/04/2025 10:00:01 PM +01:00;1.234,5\n3 Apr 2025;2-01:00:00\n",
            "{\"job\":\"a\",\"release\":1,\"time\":{\"cpu\":\"PT1M\",\"gpu\":2},\"actual\":{\"cpu\":1e2}}\n",
            "JobID|JobName|Submit|Elapsed|Comment\n1|a|b\nc|1772442000|01:00|d\ne\n1|a|1772442000|01:00|\nSubmit^JobID^Elapsed\n1772442000^2^02:00\n",
            "JobID     Submit    Elapsed\n----- ---------- ----------\n7     1772442000   00:10:00\n",
            "{\"jobs\":[{\"job_id\":1,\"state\":{\"current\":[\"FAILED\"]},\"tres\":{\"allocated\":[{\"type\":\"cpu\",\"count\":2}]},\"time\":{\"submission\":5,\"elapsed\":6,\"limit\":{\"set\":true,\"number\":1}}}]}",
            "03/02/2026 09:10:05;E;1.h;user=u jobname=\"a b\" ctime=1 start=5 end=9 Resource_List.nodes=2:ppn=3 resources_used.walltime=00:00:04\n",
            "; Preemption: Yes\n2 10 0 50 1 -1 -1 1 200 -1 2 1 1 1 1 1 -1 -1\n2 -1 20 70 1 -1 -1 1 200 -1 3 1 1 1 1 1 -1 -1\n",
            "{\"jobs\":[{\"id\":1,\"subtime\":2,\"profile\":\"s\"}],\"profiles\":{\"p\":{\"type\":\"delay\",\"delay\":3},\"s\":{\"type\":\"composed\",\"repeat\":2,\"seq\":[\"p\"]}}}",
            "release,start,end\n0,5,9\n1,,\n",
            "03/02/2026 09:10:05;R;1.h;ctime=1 start=5 end=9 exec_host=a/0-3,6+b/0*2 Resource_List.select=2:ncpus=8:mem=4gb+ngpus=1\n",
            "JobID|Submit|Elapsed|AllocTRES|NodeList|ReqMem\n1|1772442000|01:00|cpu=2,gres/gpu=1|g[1-3],h|2Gc\n",
            "\"JOB_FINISH\" \"10.1\" 90 1 7 0 2 10 0 0 20 \"u\" \"q\" \"rusage[mem=9/task]\"" + " \"\"".repeat(8)
                    + " 0 1 \"2*h\" 64 1.0 \"n[3]\" \"c\"\n",
            "q:h:g:u:n:1:sge:0:10:20:90:0:0:70" + ":0".repeat(17)
                    + ":p:d:smp:4:0:1.0:0.0:0.0:-l h_rt=1:0:0,mf=2G,gpu=1:0.0:NONE:9.0:0:0\n",
            "; Version: 2.2\n1 0 0 10.5 4 -1 -1 4 60 -1 1 -1 -1 -1 -1 -1 -1 -1\n",
            "JobID|JobName|Submit|Start|End|Elapsed|Timelimit|NCPUS|State\n1_2|x|2025-03-01T10:00:00|2025-03-01T10:00:00|2025-03-01T11:00:00|59:59|1-00:00:00|2|COMPLETED\n",
            "{\"jobs\":[{\"id\":1,\"subtime\":2,\"res\":1,\"profile\":\"p\",\"walltime\":9}],\"profiles\":{\"p\":{\"type\":\"delay\",\"delay\":3}}}");

    private FuzzSeeds() {}

    public static void main(String[] args) throws IOException {
        List<byte[]> seeds = new ArrayList<>();
        if (args[0].equals("Inputs")) {
            for (String line : Files.readAllLines(Path.of("schemas/src/test/resources/golden-records.tsv"))) {
                String[] cells = line.split("\t", -1);
                seeds.add(cells[1].getBytes(UTF_8));
                seeds.add(HexFormat.of().parseHex(cells[2]));
            }
        } else if (args[0].equals("Directives")) {
            seeds.add(
                    "#SBATCH -J 'a b' -o %x-%4a.out -t 1-2:3 --mem=4g -a 1-9:2%3 # c\n#SBATCH --gres=gpu:a:1 -C a|b --signal B:USR1@9 -b now+1hour --export=A,B=c\n"
                            .getBytes(UTF_8));
        } else {
            TRACES.forEach(trace -> seeds.add(trace.getBytes(UTF_8)));
            seeds.add(TRACES.get(0).getBytes(StandardCharsets.UTF_16));
            ByteArrayOutputStream gzip = new ByteArrayOutputStream();
            try (OutputStream out = new GZIPOutputStream(gzip)) {
                out.write(seeds.get(0));
            }
            ByteArrayOutputStream zip = new ByteArrayOutputStream();
            try (ZipOutputStream out = new ZipOutputStream(zip)) {
                out.putNextEntry(new ZipEntry("t.csv"));
                out.write(seeds.get(0));
            }
            Collections.addAll(seeds, gzip.toByteArray(), zip.toByteArray());
        }
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(Files.createDirectories(Path.of(args[1])).resolve("seed-" + i), seeds.get(i));
        }
    }
}
