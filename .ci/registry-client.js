// Submits a job and decodes its events, with nothing but Kafka's and the registry's usual clients for Node.js.
"use strict";

const assert = require("node:assert");
const { Kafka, Partitioners, logLevel } = require("kafkajs");
const { SchemaRegistry } = require("@kafkajs/confluent-schema-registry");

async function main(broker, host) {
  const registry = new SchemaRegistry({ host });
  const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();

  const shunters = await registry.getLatestSchemaId("shunter.arrivals-dev.shunter.schemas.JobRequest");
  const fields = [{ name: "pool", type: "string" }, { name: "job", type: "string" }, { name: "args", type: { type: "array", items: "string" } }];
  const schema = JSON.stringify({ type: "record", namespace: "example", name: "JobRequest", fields });
  const own = (await registry.register({ type: "AVRO", schema }, { subject: "example-jobs", updateCompatibility: false })).id;
  const values = [
    await registry.encode(shunters, { pool: "lab", job: "a", args: ["größe"], kind: "greeting" }),
    await registry.encode(own, { pool: "lab", job: "b", args: ["own"] }),
    Buffer.from([0, 0, 1, 0, 0, 2, 112]),
  ];
  await producer.send({ topic: "shunter.arrivals", messages: values.map((value) => ({ key: "lab", value })) });
  await producer.disconnect();

  const topics = ["assignments", "starts", "completions", "rejections", "status", "jobs"].map((name) => `shunter.${name}`);
  const seen = new Map(topics.map((topic) => [topic.slice(8), []]));
  const consumer = kafka.consumer({ groupId: "example", maxWaitTimeInMs: 200 });
  await consumer.subscribe({ topics, fromBeginning: true });
  await new Promise((resolve, reject) => consumer.run({
    eachMessage: async ({ topic, message }) => {
      if (message.value) seen.get(topic.slice(8)).push(await registry.decode(message.value).catch(reject));
      if (seen.get("completions").length === 2 && [...seen.values()].every((records) => records.length)) resolve();
    },
  }));
  await consumer.disconnect();

  assert.deepStrictEqual(seen.get("completions").map(({ job, outcome, output }) => [job, outcome, output]).sort(), [["a", "SUCCEEDED", "größe\n"], ["b", "SUCCEEDED", "own\n"]]);
  assert.match(seen.get("rejections")[0].message, /65536 is not in the schema registry/);
}

main(...process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exit(1);
});
