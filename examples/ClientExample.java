import dev.shunter.api.*;
import dev.shunter.api.jobs.*;
import dev.shunter.client.kafka.KafkaShunterClient;

/** Takes a broker's address. It needs a worker in the pool "lab" whose program is env, as in the README. */
public class ClientExample {
    public static void main(String[] args) {
        try (ShunterClient shunter = KafkaShunterClient.connect(args[0])) {
            Submission sweep = Submission.ofArray(JobSpec.of("lab", "printenv", "SHUNTER_TASK"), Tasks.parse("1-3"));
            shunter.submit(sweep, SubmitListener.NONE);
            WaitResult result = shunter.await("lab", sweep.ids(), null, Listener.NONE);
            System.out.println(result.succeeded() + " of " + result.size() + " succeeded, and task 2 printed:");
            shunter.logs("lab", sweep.ids().get(0) + ".2", false, System.out::writeBytes);
        }
    }
}
