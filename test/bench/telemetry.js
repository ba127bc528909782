import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { ProtobufTraceSerializer } from '@opentelemetry/otlp-transformer';
import { megabytes } from './browser.js';
import { JAFFLE, report } from './harness.js';
import { until, withProject } from './project.js';

const [PER_SECOND, SECONDS] = [20_000, 30];

/** The size of an SDK's batch. */
const BATCH = 500;

export const title = '20,000 spans a second for 30 s, in protobuf, with the terminal printing';

const resource = { attributes: { 'service.name': 'load' } };
const instrumentationScope = { name: 'bench' };
const hex = (number, length) => (number + 1).toString(16).padStart(length, '0');

/** Ten spans make a trace. */
const spanOf = (number) => {
  const context = {
    traceId: hex(Math.floor(number / 10), 32),
    spanId: hex(number, 16),
    traceFlags: 1,
  };
  const second = Math.floor(Date.now() / 1000);
  return {
    ...{ resource, instrumentationScope, kind: 1, status: { code: 0 }, events: [], links: [] },
    name: 'GET /orders/:id',
    spanContext: () => context,
    parentSpanContext: number % 10 ? { ...context, spanId: hex(number - 1, 16) } : undefined,
    startTime: [second, 0],
    endTime: [second, 1000 * (number % 50_000)],
    attributes: {
      'http.request.method': 'GET',
      'url.path': `/orders/${number}`,
      'http.response.status_code': 200,
    },
  };
};

export function run(directory) {
  return withProject(directory, ['--telemetry', '-c', 'sleep 600'], async ({ pid, state }) => {
    const { url } = await until(async () => (await state()).telemetry);
    const started = performance.now();
    // Like an SDK, it sends one batch at a time.
    for (let sent = 0; sent < PER_SECOND * SECONDS; sent += BATCH) {
      const body = ProtobufTraceSerializer.serializeRequest(
        Array.from({ length: BATCH }, (_, index) => spanOf(sent + index)),
      );
      const early = started + (1000 * sent) / PER_SECOND - performance.now();
      if (early > 0) await sleep(early);
      const headers = { 'Content-Type': 'application/x-protobuf' };
      const answer = await fetch(`${url}/v1/traces`, { method: 'POST', headers, body });
      if (!answer.ok) throw new Error(`A batch got ${answer.status}`);
      await answer.arrayBuffer();
    }
    report(
      'sending took',
      (performance.now() - started) / (1000 * SECONDS),
      'times the 30 s',
      1.05,
    );
    report("the server's peak memory", megabytes(pid, 'VmHWM'), 'MB', 250);
    const count = execFileSync(
      process.execPath,
      [JAFFLE, 'logs', '--count', '--query', 'stream:span'],
      { cwd: directory },
    );
    report(
      'spans missing from history',
      Math.abs(PER_SECOND * SECONDS - Number(count)),
      'spans',
      0,
    );
  });
}
