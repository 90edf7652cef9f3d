// A client whose types are generated from the served description. It shares no code with Shunter.
import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { paths } from "./shunter.js";

const client = createClient<paths>({ baseUrl: process.env.API, headers: { Authorization: `Bearer ${process.env.TOKEN}` } });
const pool = "lab";

const submit = () => client.POST("/v1/pools/{pool}/jobs", {
  params: { path: { pool }, header: { "Idempotency-Key": "generated" } },
  body: { tasks: "1-4", time: 60, args: ["sh", "-c", "echo task $SHUNTER_TASK; sleep 600"] },
});
const first = await submit();
assert.equal(first.data?.accepted, 4);
assert.equal((await submit()).data?.repeated, 4);
const array = first.data.ids![0];

const output = await client.GET("/v1/pools/{pool}/jobs/{id}/output", { params: { path: { pool, id: `${array}.1` }, query: { follow: true } }, parseAs: "stream" });
const reader = output.data!.pipeThrough(new TextDecoderStream()).getReader();
assert.equal((await reader.read()).value, "task 1\n");

const cancelled = await client.POST("/v1/pools/{pool}/cancel", { params: { path: { pool } }, body: { ids: [array] } });
assert.deepEqual(cancelled.data?.events.map((event) => [event.affected, event.by?.user]), [[4, "ada"]]);
while (!(await reader.read()).done);
await client.POST("/v1/pools/{pool}/wait", { params: { path: { pool } }, body: { ids: [array] } });
const listed = await client.GET("/v1/jobs", { params: { query: { array, state: ["cancelled", "failed"] } } });
assert.deepEqual(listed.data?.counts, { cancelled: 4 });
assert.equal((await client.POST("/v1/pools/{pool}/close", { params: { path: { pool } } })).error?.code, "denied");
