# Served as /v1/openapi.json. RoutesIT holds it to the routes and their answers.
openapi: "3.0.3"
info:
  title: Shunter
  version: "1"
  description: "Times are seconds, or in a request text like 20s. Those whose names end in at, and now, are Unix times. A request with a key or a query parameter that is not described here is refused. Answers may gain keys. With the header Accept: application/x-ndjson, any route but this description answers with a Message on each line instead. See docs/api.md."
security: [{token: []}]
paths:
  /v1/pools/{pool}/jobs:
    post:
      operationId: submit
      summary: Submits a job or an array. For users.
      parameters: [{$ref: "#/components/parameters/pool"}, {$ref: "#/components/parameters/key"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Submission"}}}}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Submitted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/jobs:
    post:
      operationId: submitList
      summary: Submits a list of jobs. For users.
      parameters: [{$ref: "#/components/parameters/key"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [jobs]
              properties:
                jobs: {type: array, items: {$ref: "#/components/schemas/Spec"}}
                wait: {type: boolean, description: Answer only once the jobs have ended.}
                origin: {$ref: "#/components/schemas/Origin"}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Submitted"}}}}
        default: {$ref: "#/components/responses/Error"}
    get:
      operationId: listJobs
      summary: Lists jobs.
      parameters:
        - {name: pool, in: query, schema: {type: string}, description: "Default: every live pool that is open, and with since also those that have closed."}
        - {name: id, in: query, schema: {type: array, items: {type: string}}, description: Jobs and arrays.}
        - {name: array, in: query, schema: {type: string}}
        - {name: owner, in: query, schema: {type: string}}
        - {name: state, in: query, schema: {type: array, items: {$ref: "#/components/schemas/State"}}}
        - name: since
          in: query
          schema: {type: number}
          description: "Leaves out those that ended more seconds ago. Default: a day, and with an id, all that are kept."
        - name: limit
          in: query
          schema: {type: integer}
          description: "Default: 1,000, and at most 10,000. A stream has no limit unless this gives one."
        - {name: numbered, in: query, schema: {type: boolean}, description: "Only the jobs that have a number. An id may then be a task's own number."}
        - {name: name, in: query, schema: {type: array, items: {type: string}}, description: Only the numbered jobs with one of these as their label name.}
        - name: brief
          in: query
          schema: {type: boolean}
          description: "No start or end is foreseen, and the waiting tasks of a numbered array that are alike come as one."
        - {name: fold, in: query, schema: {type: boolean}, description: A brief list does that for arrays with no numbers too.}
        - {name: runs, in: query, schema: {type: boolean}, description: "Each ended job comes with its runs, and one that was rerun comes once for each end."}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Listed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/usage:
    get:
      operationId: usage
      summary: What the runs of a period have held.
      parameters:
        - {name: pool, in: query, schema: {type: string}, description: "Default: all."}
        - {name: since, in: query, schema: {type: number}, description: "The period's length in seconds, up to now. Default: 30 days."}
        - {name: by, in: query, schema: {type: string, enum: [owner, kind, class, worker]}, description: "Default: owner."}
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema:
                type: object
                required: [usage, notes]
                properties:
                  usage: {type: array, items: {$ref: "#/components/schemas/Usage"}, description: The most core-seconds first.}
                  notes: {type: array, items: {type: string}, description: Where records of the period are missing.}
        default: {$ref: "#/components/responses/Error"}
  /v1/jobs/{id}:
    get:
      operationId: history
      summary: What has happened to a job or an array.
      parameters:
        - {$ref: "#/components/parameters/id"}
        - name: pool
          in: query
          schema: {type: string}
          description: "Default: that of the latest job or array of this id."
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/History"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/jobs/{id}/output:
    get:
      operationId: output
      summary: What a job or an array has printed. For its owner.
      description: In an array's output each job's has a heading. Where some is missing, a line in square brackets says so, and the connection is closed before the answer's end.
      parameters:
        - {$ref: "#/components/parameters/pool"}
        - {$ref: "#/components/parameters/id"}
        - {name: follow, in: query, schema: {type: boolean}, description: Go on until it has ended.}
      responses:
        "200": {description: Done., content: {application/octet-stream: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/wait:
    post:
      operationId: wait
      summary: Waits for jobs to end.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [ids]
              properties:
                ids: {type: array, items: {type: string}, description: "From 1 to 10,000 jobs and arrays."}
                timeout: {oneOf: [{type: number, nullable: true}, {type: string}], description: "Default: none."}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Waited"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/cancel:
    post:
      operationId: cancel
      summary: Cancels jobs. For their owner.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: Give one of these.
              properties:
                ids: {type: array, items: {type: string}, description: "From 1 to 10,000 jobs and arrays."}
                owner: {type: string, description: All of this owner's.}
                all: {type: boolean, description: For administrators.}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Changed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/reweight:
    post:
      operationId: reweight
      summary: Gives waiting jobs another weight. For their owner.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [ids, weight]
              properties:
                ids: {type: array, items: {type: string}, description: "From 1 to 10,000 jobs and arrays."}
                weight: {type: number}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Changed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/update:
    post:
      operationId: update
      summary: Changes waiting jobs, and the time limit of running ones. For their owner.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Update"}}}}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Changed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/hold:
    post:
      operationId: hold
      summary: Keeps waiting jobs from starting until they are released. For their owner.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Ids"}}}}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Changed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/release:
    post:
      operationId: release
      summary: Lets held jobs start. For their owner.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Ids"}}}}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Changed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/requeue:
    post:
      operationId: requeue
      summary: "Has running jobs stopped, to wait again and go on later. For their owner."
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Ids"}}}}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Changed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/signal:
    post:
      operationId: signal
      summary: "Sends running jobs a signal. It takes no array. For their owner."
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Ids"}, {$ref: "#/components/schemas/Signal"}]}}}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Changed"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/streams:
    post:
      operationId: streams
      summary: Carries a job's input and output, both ways at once, for as long as the request lasts. For users.
      description: The manual's page on streams has the frames.
      parameters:
        - {name: Shunter-Stream, in: header, required: true, schema: {type: string}, description: The stream's secret.}
      requestBody:
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
      responses:
        "200": {description: Begun., content: {application/octet-stream: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/numbers:
    post:
      operationId: takeNumbers
      summary: "Takes consecutive job numbers, all above any that the cluster has given out. For users."
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, properties: {count: {type: integer, description: "Default: 1, and at most 100,001."}}}}}
      responses:
        "200":
          description: Done.
          content: {application/json: {schema: {type: object, required: [first], properties: {first: {type: integer, format: int64}}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/rerun-token:
    post:
      operationId: rerunToken
      summary: "Checks a rerun, and gives the token that makes it safe to repeat. It changes nothing."
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - {$ref: "#/components/schemas/Update"}
                - type: object
                  properties:
                    failed_only: {type: boolean, description: Leave out those that succeeded.}
      responses:
        "200": {description: Done., content: {application/json: {schema: {type: object, required: [token], properties: {token: {type: string}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/rerun:
    post:
      operationId: rerun
      summary: Runs ended jobs again. For their owner.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - {$ref: "#/components/schemas/Update"}
                - type: object
                  properties:
                    failed_only: {type: boolean, description: Leave out those that succeeded.}
                    token: {type: string, description: "Without it, a repeat runs a job once more if that has ended again."}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Rerun"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/events:
    get:
      operationId: events
      summary: "Events as they happen, each pool's in order."
      parameters:
        - {name: pool, in: query, schema: {type: string}}
        - {name: machine, in: query, schema: {type: string}}
        - {name: job, in: query, schema: {type: string}, description: A job or an array.}
        - {name: type, in: query, schema: {type: array, items: {type: string}}}
        - name: from_beginning
          in: query
          schema: {type: boolean}
          description: "Begin with the oldest that are kept. Default: from now."
        - {name: since, in: query, schema: {type: number}, description: Begin at this Unix time.}
        - {name: follow, in: query, schema: {type: boolean}, description: "With false, it gives those that are kept, and ends."}
      responses:
        "200": {description: Done., content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Message"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools:
    get:
      operationId: listPools
      summary: "The pools, with those that have lately closed."
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema:
                type: object
                required: [pools]
                properties:
                  pools: {type: array, items: {$ref: "#/components/schemas/Pool"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}:
    get:
      operationId: pool
      summary: One pool.
      parameters: [{$ref: "#/components/parameters/pool"}]
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Pool"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/estimates:
    get:
      operationId: estimates
      summary: The run times that a pool has learnt.
      parameters: [{$ref: "#/components/parameters/pool"}]
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema:
                type: object
                required: [estimates]
                properties:
                  estimates: {type: array, items: {$ref: "#/components/schemas/Estimate"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/open:
    post:
      operationId: openPool
      summary: Opens a pool with settings of its own. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: As for shunter pool open.
              properties:
                policy: {type: string, nullable: true}
                c: {type: string, nullable: true}
                lease: {oneOf: [{type: number, nullable: true}, {type: string}]}
                max_jobs: {type: integer, nullable: true}
                oldest_share: {type: number, nullable: true}
                stop_cost: {oneOf: [{type: number, nullable: true}, {type: string}]}
                fair_share: {type: boolean, nullable: true}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Event"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/share:
    post:
      operationId: sharePool
      summary: Changes how a pool under auto is shared. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: What is absent stays as it is.
              properties:
                fair_share: {type: boolean, nullable: true}
                owner: {type: string, nullable: true, description: Whose share or cap is set.}
                share: {type: number, nullable: true, description: From 0.001 to 1000. The usual one is 1.}
                cap: {type: integer, nullable: true, description: "The most slots that the owner may hold, or 0 for no cap."}
                cap_gpus: {type: integer, nullable: true, description: "The most GPUs that the owner may hold, or 0 for no cap."}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Pool"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/close:
    post:
      operationId: closePool
      summary: Closes a pool. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Event"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/set:
    post:
      operationId: setRules
      summary: Sets a pool's limits for new jobs, or its partition names. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: "What is absent stays as it is. 0, or an empty list, removes a rule."
              properties:
                default_time_limit: {oneOf: [{type: number}, {type: string}], description: For a job that gives none.}
                max_time_limit: {oneOf: [{type: number}, {type: string}], description: A job that asks for more is refused.}
                default_memory_per_slot: {$ref: "#/components/schemas/Size"}
                partitions: {type: array, items: {type: string}, description: All the further names that Slurm's commands are to take for the pool.}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Pool"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/pause:
    post:
      operationId: pause
      summary: Gives workers no new jobs until they are resumed. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [names]
              properties:
                names: {type: array, items: {type: string}, description: Of workers.}
                reason: {type: string, description: "What lists show, in up to 200 bytes."}
                at: {type: number, nullable: true, description: "The Unix time at which the pause begins. Until then they take only jobs that should end in time. Default: now."}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Pool"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/remove:
    post:
      operationId: remove
      summary: Forgets workers that are lost or have left while paused. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [names]
              properties:
                names: {type: array, items: {type: string}, description: Of workers.}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Pool"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/drain:
    post:
      operationId: drain
      summary: Has machines finish their jobs and leave. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [names]
              properties:
                names: {type: array, items: {type: string}, description: Of machines. A worker's name stands for all of its own.}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Events"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/pools/{pool}/resume:
    post:
      operationId: resume
      summary: Puts back workers that are paused, draining or set aside. For administrators.
      parameters: [{$ref: "#/components/parameters/pool"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [names]
              properties:
                names: {type: array, items: {type: string}, description: Of machines. A worker's name stands for all of its own.}
      responses:
        "200": {description: Done., content: {application/json: {schema: {$ref: "#/components/schemas/Events"}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/router:
    get:
      operationId: router
      summary: "Whether a router runs. If not, lists show how the last one left things."
      responses:
        "200": {description: Done., content: {application/json: {schema: {type: object, required: [running], properties: {running: {type: boolean}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/user:
    get:
      operationId: user
      summary: Who the caller is.
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema:
                type: object
                required: [user, administrator]
                properties:
                  user: {type: string, description: Null for one who only views., nullable: true}
                  administrator: {type: boolean}
        default: {$ref: "#/components/responses/Error"}
  /v1/sign-out:
    post:
      operationId: signOut
      summary: "Ends every sign-in of the caller's at this API. The token in their file stays good. For users."
      responses:
        "200": {description: Done., content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/sign-in:
    post:
      operationId: signIn
      summary: "A token for 12 hours at this API alone, and the dashboard's address with it. For users."
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema: {type: object, required: [address, token], properties: {address: {type: string}, token: {type: string}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/openapi.json:
    get:
      operationId: description
      summary: This description.
      security: []
      responses:
        "200": {description: Done., content: {application/json: {schema: {type: object, additionalProperties: true}}}}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: shunter.api.token in a user's file. The Unix socket needs none.}
  parameters:
    pool: {name: pool, in: path, required: true, schema: {type: string}}
    id: {name: id, in: path, required: true, schema: {type: string}, description: A job's or an array's.}
    key:
      name: Idempotency-Key
      in: header
      schema: {type: string}
      description: "Any text of your choice. Jobs with no id get theirs from it, so that a repeat runs nothing twice."
  responses:
    Error:
      description: Also for a change of which no part was carried out.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Code:
      type: string
      description: "Later releases may add to these: invalid, too_large, denied, not_found, refused, busy, unsupported, unavailable, unanswered, failed."
    Error:
      type: object
      required: [error, code]
      properties:
        error: {type: string, description: For people. It may change between releases.}
        code: {$ref: "#/components/schemas/Code"}
    State: {type: string, enum: [running, stopping, queued, held, succeeded, failed, timed_out, cancelled]}
    Size:
      description: Bytes, or text like 20G. 0 is for none.
      oneOf: [{type: integer, format: int64}, {type: string}]
    Amounts:
      description: Resources by name. Memory is in bytes.
      type: object
      additionalProperties: {type: integer, format: int64}
    Spec:
      type: object
      description: A job as it is submitted.
      properties:
        pool: {type: string, description: Required in a list of jobs.}
        job: {type: string, description: "Its id, or its array's. Default: made from the Idempotency-Key, or random."}
        args: {type: array, items: {type: string}, description: "Its command, or for a program worker, the arguments to its program."}
        shell: {type: boolean, description: "Whether the first of args is a line for a shell. This and the next six keys need a command worker."}
        script: {type: string, description: "A script's text, of which the first of args is the name. It is never given back."}
        directory: {type: string, description: "An absolute path. Default: the origin's, or the worker's."}
        variables: {type: object, additionalProperties: {type: string}, description: "On top of the origin's, or the worker's. They are never given back."}
        umask: {type: string, description: Three octal digits.}
        output: {type: string, description: "A file for its output. %j stands for its id, %A for its array's, and %a for its task."}
        error: {type: string, description: Likewise for standard error.}
        slots: {type: integer, description: "Default: 1."}
        memory: {$ref: "#/components/schemas/Size"}
        gpus: {type: integer, description: "Default: 0."}
        resources: {$ref: "#/components/schemas/Amounts"}
        classes: {type: array, items: {type: string}, description: "Those that can run it. Default: any."}
        "on": {type: array, items: {type: string}, description: "The only workers that may run it, by name. Default: any."}
        not_on: {type: array, items: {type: string}, description: The workers that may not run it.}
        weight: {type: number, description: "Default: 1."}
        time:
          description: "Its expected time: on any class, or on each that can run it. Default: learnt."
          oneOf: [{type: number}, {type: string}, {type: object, additionalProperties: {oneOf: [{type: number}, {type: string}]}}]
        any_time: {oneOf: [{type: number}, {type: string}], description: Its expected time on the classes that time does not name.}
        scv: {type: number, description: The squared coefficient of variation of its run time.}
        kind: {type: string, description: Jobs of one kind take like times for their size.}
        size: {type: number, description: "Default: 1."}
        owner: {type: string, description: "Only an administrator may name another. Default: the caller."}
        retries: {type: integer}
        time_limit: {oneOf: [{type: number}, {type: string}]}
        max_lost_workers: {type: integer, description: "Default: 5."}
        after: {type: array, items: {type: string}, description: The jobs and arrays that must succeed first.}
        after_any: {type: array, items: {type: string}, description: "Those that must end first, in any way."}
        after_failure: {type: array, items: {type: string}, description: Those that must end first without success.}
        after_start: {type: array, items: {type: string}, description: "The jobs that must have started first, or have been cancelled."}
        after_task: {type: array, items: {type: string}, description: "For an array, the arrays whose job of the same number must succeed first."}
        singleton: {type: boolean, description: "Whether it waits until no job of its owner and its label name runs, and none that came before it is unfinished."}
        throttle: {type: integer, description: "For an array, the most of its jobs that may run at once."}
        hold: {type: boolean, description: Whether it waits until it is released.}
        begin: {type: number, description: It starts no sooner than this Unix time.}
        notify: {type: array, items: {type: string, enum: [begin, end, fail]}, description: When its owner is to be told. An array is told of as a whole.}
        notify_to: {type: string, description: "An address for that. Default: the site's program chooses."}
        resumable: {type: boolean, description: Whether it saves its work when it is stopped.}
        stop_signal: {type: string, description: "The signal that tells the job to stop. Default: TERM."}
        stop_grace: {oneOf: [{type: number}, {type: string}], description: "The seconds that it then has. Default: 30."}
        warn_before: {oneOf: [{type: number}, {type: string}], description: It is sent that signal this many seconds before its time limit.}
        alarm:
          description: A signal that it is sent this many seconds before its time limit, and that changes nothing else.
          allOf: [{$ref: "#/components/schemas/Signal"}, {type: object, required: [before], properties: {before: {oneOf: [{type: number}, {type: string}]}}}]
        append: {type: boolean, description: "Whether even a first attempt adds to its files, and does not empty them."}
        memory_margin: {type: integer, format: int64, description: "How many bytes it may use beyond its memory, before it is ended."}
        patterns:
          type: object
          additionalProperties: {type: string}
          description: More variables, whose values the worker fills in as it does the name of an output file.
        labels: {type: object, additionalProperties: {type: string}, description: "Up to 32 notes for people, by name."}
        numbering:
          type: object
          description: "Says that its id is a job number. Both are 0 outside an array. The last task has the array's number, and the others those that follow it."
          required: [first_task, last_task]
          properties: {first_task: {type: integer}, last_task: {type: integer}}
        array: {type: string, description: For a task that is sent by itself.}
        array_size: {type: integer, description: With array.}
        rerun_of:
          type: object
          description: For administrators. See EarlierEnd in the schemas of the topics.
          required: [attempt, outcome]
          properties:
            attempt: {type: integer}
            outcome: {$ref: "#/components/schemas/State"}
            progress: {nullable: true, allOf: [{$ref: "#/components/schemas/Progress"}]}
    Signal:
      type: object
      required: [signal]
      properties:
        signal: {type: string, description: Such as USR1.}
        to: {type: string, enum: [main, steps, all], description: "The first process, those that have SHUNTER_STEP=1, or by default all."}
    Submission:
      allOf:
        - {$ref: "#/components/schemas/Spec"}
        - type: object
          properties:
            tasks: {type: string, description: "Makes it an array, with these numbers, such as 1-200 or 1,5,10-90:10. At the end, %4 is a throttle of 4."}
            lines:
              type: array
              items: {type: string}
              description: "Makes it an array, with one of these as the last argument of each task."
            wait: {type: boolean, description: Answer only once the jobs have ended.}
            origin: {$ref: "#/components/schemas/Origin"}
    Ids:
      type: object
      required: [ids]
      properties:
        ids: {type: array, items: {type: string}, description: "From 1 to 10,000 jobs and arrays."}
    Update:
      type: object
      description: What is to change in some jobs. What is absent stays as it is.
      required: [ids]
      properties:
        ids: {type: array, items: {type: string}, description: "From 1 to 10,000 jobs and arrays."}
        time_limit: {oneOf: [{type: number}, {type: string}], description: "0 for none. For a running job, it counts from the start of the run."}
        retries: {type: integer}
        slots: {type: integer}
        memory: {$ref: "#/components/schemas/Size"}
        gpus: {type: integer}
        resources: {$ref: "#/components/schemas/Amounts"}
        classes: {type: array, items: {type: string}, description: Empty for any.}
        throttle: {type: integer, description: Only for an array. 0 for none.}
        hold: {type: boolean}
        begin: {type: number}
    Origin:
      type: object
      description: Where the jobs were typed. A command worker runs them in the same way. A program worker ignores this.
      properties:
        directory: {type: string, nullable: true, description: An absolute path.}
        variables: {type: object, nullable: true, additionalProperties: {type: string}, description: In place of the worker's own.}
        umask: {type: string, nullable: true, description: Three octal digits.}
        separate_streams: {type: boolean, description: Whether standard error is kept apart.}
    Answer:
      type: object
      description: What became of one job that was sent.
      required: [pool, job, status, reason, message]
      properties:
        pool: {type: string}
        job: {type: string}
        status: {type: string, enum: [accepted, repeated, conflict, rejected, unanswered, unconfirmed]}
        reason: {type: string, description: "The router's word for a refusal, or empty."}
        message: {type: string}
    Submitted:
      type: object
      required: [accepted, repeated, refused, unanswered, notes, waited]
      properties:
        ids: {type: array, items: {type: string}, description: "Of the jobs, or of the array. Not in a stream."}
        accepted: {type: integer}
        repeated: {type: integer, description: "The pool had these already, and does not run them again."}
        refused: {type: integer}
        unanswered: {type: integer}
        notes: {type: array, items: {type: string}}
        waited: {nullable: true, allOf: [{$ref: "#/components/schemas/Waited"}]}
        refusals: {type: array, items: {$ref: "#/components/schemas/Answer"}, description: "The first 1,000. Not in a stream."}
    Rerun:
      type: object
      required: [sent, ended_again, unfinished, unrecorded]
      properties:
        sent: {$ref: "#/components/schemas/Submitted"}
        ended_again: {type: integer, description: "Left out, since they have ended after the token was issued."}
        unfinished: {type: integer}
        unrecorded: {type: integer, description: Too little is known of these to run them again.}
    Progress:
      type: object
      description: How far an array has come.
      required: [array, size, accepted, succeeded, failed, cancelled]
      properties:
        array: {type: string}
        size: {type: integer}
        accepted: {type: integer}
        succeeded: {type: integer}
        failed: {type: integer}
        cancelled: {type: integer}
    Waited:
      type: object
      required: [size, succeeded, timed_out, arrays, jobs]
      properties:
        size: {type: integer}
        succeeded: {type: integer}
        timed_out: {type: boolean}
        arrays: {type: array, items: {$ref: "#/components/schemas/Progress"}}
        jobs:
          type: array
          items:
            type: object
            required: [pool, job, state, exit_status, description, output]
            properties:
              pool: {type: string}
              job: {type: string}
              state: {$ref: "#/components/schemas/State"}
              exit_status: {type: integer, nullable: true}
              description: {type: string}
              output: {type: string, description: "Its end, for a submission of single jobs that waits."}
          description: "The single jobs, and the first 20 of the arrays' that were seen not to succeed."
    Job:
      type: object
      description: A job at one moment.
      required: [pool, job, state, array, owner, kind, args, weight, slots, attempt, machine, submitted_at, started_at, ended_at, age, run_time, expected_time, overdue, exit_status, why, spec]
      properties:
        pool: {type: string}
        job: {type: string}
        state: {$ref: "#/components/schemas/State"}
        array: {type: string, nullable: true}
        owner: {type: string, nullable: true}
        kind: {type: string, nullable: true}
        args: {type: array, items: {type: string}, nullable: true}
        directory: {type: string, description: Absent if it has none.}
        number: {type: integer, format: int64, description: Likewise.}
        labels: {type: object, additionalProperties: {type: string}, description: Likewise.}
        alike: {type: string, description: "In a brief list, all the tasks that it stands for, as ranges."}
        weight: {type: number, nullable: true}
        slots: {type: integer, nullable: true}
        memory: {type: integer, format: int64, description: "What it asked for, in bytes. This and the next two are there if it asked for any of them."}
        gpus: {type: integer}
        resources: {$ref: "#/components/schemas/Amounts"}
        "on": {type: array, items: {type: string}, description: This and the next are there if it chooses its workers.}
        not_on: {type: array, items: {type: string}}
        resumable: {type: boolean, description: "This and the next are there if it is resumable, or has been stopped."}
        resumed: {type: integer, description: How many earlier runs have left it their work.}
        peak_memory: {type: integer, format: int64, nullable: true, description: "This and the next two are there once it has ended, if its run was measured."}
        cpu_time: {type: number}
        out_of_memory: {type: boolean}
        attempt: {type: integer}
        machine: {type: string, nullable: true}
        submitted_at: {type: number}
        started_at: {type: number, nullable: true}
        ended_at: {type: number, nullable: true}
        age: {type: number}
        run_time: {type: number, nullable: true}
        expected_time: {type: number, nullable: true}
        overdue: {type: boolean}
        exit_status: {type: integer, nullable: true}
        why: {type: string, description: "Why it waits, or why the router ended it.", nullable: true}
        reason: {type: string, nullable: true, description: "The same as a code. Later releases may add to these: dependency, held, begin, singleton, throttle, no_worker, owner_cap, queue, out_of_memory, not_started, lost_workers, too_many_stops, pool_closed, dependency_failed."}
        hold: {type: boolean, description: "Whether it waits to be released. Absent once the job has ended."}
        expected_start: {type: number, nullable: true, description: "If no more jobs come. This and the next two are null if unknown, and absent once the job has ended."}
        expected_end: {type: number, nullable: true}
        expected_array_end: {type: number, nullable: true, description: Of all the jobs of its array.}
        runs:
          type: array
          description: "Of an ended job, if the query asks for them."
          items:
            type: object
            required: [class, worker, time]
            properties:
              class: {type: string}
              worker: {type: string}
              time: {type: number}
        spec: {nullable: true, allOf: [{$ref: "#/components/schemas/Spec"}]}
    Listed:
      type: object
      required: [found, listed, counts]
      properties:
        found: {type: integer}
        listed: {type: integer}
        counts: {type: object, additionalProperties: {type: integer}, description: By state.}
        expected_end: {type: number, nullable: true, description: "Of the last of the unfinished jobs that were found, if that is known."}
        jobs:
          type: array
          items: {$ref: "#/components/schemas/Job"}
          description: "Those that run, those that wait, and the latest to end. Not in a stream."
        notes: {type: array, items: {type: string}, description: "For people, such as where the records begin. Not in a stream."}
    Usage:
      type: object
      description: "Of one owner, kind, class or worker. Only a run's part inside the period counts."
      required: [name, jobs, runs, core_seconds, gpu_seconds, asked_byte_seconds, used_byte_seconds, mean_wait, longest_wait]
      properties:
        name: {type: string, nullable: true}
        jobs: {type: integer, description: Those with a run in the period.}
        runs: {type: integer}
        core_seconds: {type: number}
        gpu_seconds: {type: number}
        asked_byte_seconds: {type: number, description: Of memory.}
        used_byte_seconds: {type: number, description: "By each run's peak, for the runs that have ended and were measured."}
        mean_wait: {type: number, nullable: true, description: Of the jobs whose last run began in the period.}
        longest_wait: {type: number, nullable: true}
    Event:
      type: object
      required: [type, at, pool, sequence, job, array, machines, weight, affected, output, by, description, record]
      properties:
        type: {type: string, description: Such as start or completion.}
        at: {type: number}
        pool: {type: string, nullable: true}
        sequence: {type: integer, description: "Its number in its pool, or 0."}
        job: {type: string, nullable: true}
        array: {type: string, nullable: true}
        machines: {type: array, items: {type: string}}
        weight: {type: number, nullable: true}
        affected: {type: integer, description: "If it answers a request for many jobs, how many.", nullable: true}
        output: {type: string, description: "In a completion, the end of the job's output, if the caller may read that."}
        by:
          type: object
          description: Who brought it about.
          required: [user, action]
          properties:
            user: {type: string}
            action: {type: string, description: "cancelled, reweighted, held, released, updated, rerun or submitted."}
          nullable: true
        description: {type: string}
        record: {type: object, additionalProperties: true, description: "The record of the topics, as docs/topics.md gives it."}
    Events: {type: object, required: [events], properties: {events: {type: array, items: {$ref: "#/components/schemas/Event"}}}}
    Changed:
      type: object
      required: [events, refusals]
      properties:
        events:
          type: array
          items: {$ref: "#/components/schemas/Event"}
          description: One for each id that it was carried out for.
        refusals:
          type: array
          items:
            type: object
            required: [id, code, message]
            properties:
              id: {type: string, nullable: true}
              code: {$ref: "#/components/schemas/Code"}
              message: {type: string}
    History:
      type: object
      required: [pool, job, state, events, progress]
      properties:
        pool: {type: string, nullable: true}
        job: {type: string}
        state: {type: string, description: "A job's state, an array's, or rejected."}
        events: {type: array, items: {$ref: "#/components/schemas/Event"}, description: None for an array.}
        progress: {nullable: true, allOf: [{$ref: "#/components/schemas/Progress"}]}
    Pool:
      type: object
      required: [pool, live, policy, phase, jobs, machine_count, machines, workers, lacks, fair_share, owners, resources, rules, pauses, lost, record]
      properties:
        rules:
          type: object
          required: [default_time_limit, max_time_limit, default_memory_per_slot, partitions]
          properties:
            default_time_limit: {type: number, nullable: true}
            max_time_limit: {type: number, nullable: true}
            default_memory_per_slot: {type: integer, format: int64, nullable: true}
            partitions: {type: array, items: {type: string}}
        pauses:
          type: array
          description: With those that have yet to begin.
          items:
            type: object
            required: [worker, reason, by, at, begun]
            properties:
              worker: {type: string}
              reason: {type: string}
              by: {type: string, nullable: true}
              at: {type: number}
              begun: {type: boolean}
        lost:
          type: array
          description: "The workers whose lease has lapsed, until they return or are removed."
          items:
            type: object
            required: [worker, class, slots, memory, gpus, at]
            properties:
              worker: {type: string}
              class: {type: string}
              slots: {type: integer}
              memory: {type: integer, format: int64}
              gpus: {type: integer}
              at: {type: number}
        resources:
          type: array
          description: What each worker has that has any, and how much of that its jobs hold.
          items:
            type: object
            required: [worker, class, slots, total, held]
            properties:
              worker: {type: string}
              class: {type: string}
              slots: {type: integer}
              total: {$ref: "#/components/schemas/Amounts"}
              held: {$ref: "#/components/schemas/Amounts"}
        fair_share: {type: boolean}
        owners:
          type: array
          description: The 100 who hold the most, and all who have a share or a cap of their own.
          items:
            type: object
            required: [owner, share, cap, slots, running, waiting, cap_gpus, gpus]
            properties:
              owner: {type: string, nullable: true}
              share: {type: number}
              cap: {type: integer, nullable: true}
              cap_gpus: {type: integer, nullable: true}
              gpus: {type: integer, format: int64}
              slots: {type: integer}
              running: {type: integer}
              waiting: {type: integer}
        pool: {type: string}
        live: {type: boolean}
        policy: {type: string}
        phase: {type: string, enum: [open, closing, closed]}
        jobs:
          type: object
          required: [running, queued, held, succeeded, failed, cancelled]
          properties:
            running: {type: integer}
            queued: {type: integer}
            held: {type: integer}
            succeeded: {type: integer}
            failed: {type: integer}
            cancelled: {type: integer}
        machine_count: {type: integer}
        machines:
          type: array
          items:
            type: object
            required: [name, class, state, queued, job]
            properties:
              name: {type: string}
              class: {type: string}
              state: {type: string}
              queued: {type: integer}
              job: {type: string, nullable: true}
        workers:
          type: array
          items:
            type: object
            required: [name, state, succeeded, failed, reason, next_try]
            properties:
              name: {type: string}
              state: {type: string}
              succeeded: {type: integer}
              failed: {type: integer}
              reason: {type: string, nullable: true}
              next_try: {type: number, nullable: true}
          description: "Those that are set aside, or on which jobs have failed."
        lacks: {type: array, items: {type: string}, description: What the held jobs wait for.}
        record: {type: object, additionalProperties: true, description: "The record of the topics, as docs/topics.md gives it."}
    Estimate:
      type: object
      required: [kind, owner, classes, usage, record]
      properties:
        usage:
          type: object
          nullable: true
          description: What the latest run asked for, and the most that any of the last ten used.
          required: [slots, memory, peak_cores, peak_memory]
          properties:
            slots: {type: integer}
            memory: {type: integer, format: int64, nullable: true}
            peak_cores: {type: number}
            peak_memory: {type: integer, format: int64, nullable: true}
        kind: {type: string, nullable: true}
        owner: {type: string, nullable: true}
        classes:
          type: array
          items:
            type: object
            required: [class, time_per_unit, runs]
            properties:
              class: {type: string}
              time_per_unit: {type: number}
              runs: {type: integer}
        record: {type: object, additionalProperties: true, description: "The record of the topics, as docs/topics.md gives it."}
    Message:
      type: object
      description: "One line of a stream. Skip those that you do not know. The last is a result or an error, and a stream without one was cut off."
      properties:
        now: {type: number, description: "The API's time, twice a second."}
        note: {type: string, description: For people.}
        gap: {type: string, description: "Some output belongs here, and cannot be had. It comes with the same words as a note."}
        progress:
          type: object
          required: [stage, done, total]
          properties:
            stage: {type: string, enum: [submitting, waiting]}
            done: {type: integer}
            total: {type: integer}
        answer: {$ref: "#/components/schemas/Answer"}
        submitted: {$ref: "#/components/schemas/Submitted"}
        event: {$ref: "#/components/schemas/Event"}
        pools: {type: array, items: {type: string}, description: Those whose jobs follow.}
        job: {$ref: "#/components/schemas/Job"}
        begin: {type: string, description: "In an array's output, the run whose output follows."}
        run: {type: string, description: "With output, whose it is."}
        output: {type: string, description: In Base64.}
        stderr: {type: boolean, description: With output that is from standard error.}
        result: {type: object, additionalProperties: true, description: What the route gives as application/json.}
        error: {type: string}
        code: {$ref: "#/components/schemas/Code"}
